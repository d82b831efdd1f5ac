namespace MovingEdge.Forecasting;

/// <summary>Computes each forecast once for all who ask, and remembers how long it took. For one history only.</summary>
internal sealed class SharedForecaster(IForecaster inner, TimeProvider? clock, int horizon, bool keepsAll = false) : IForecaster
{
    private readonly Dictionary<Step, Forecast> kept = [];
    private readonly Lock gate = new();

    /// <summary>How long the newest forecast took to compute.</summary>
    public TimeSpan Took { get; private set; }

    public Forecast Predict(DemandHistory past, int leads)
    {
        lock (gate)
        {
            if (!kept.TryGetValue(past.End, out var forecast))
            {
                if (!keepsAll)
                    kept.Clear();
                var started = clock?.GetTimestamp() ?? 0;
                kept[past.End] = forecast = inner.Predict(past, horizon);
                Took = clock?.GetElapsedTime(started) ?? default;
            }
            return leads < forecast.Horizon ? forecast.Resized(leads) : forecast;
        }
    }
}
