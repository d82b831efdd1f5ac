namespace MovingEdge.Forecasting;

/// <summary>Takes known events out of the past and puts them into the forecast, so that a running event is not counted twice.</summary>
internal static class KnownEvents
{
    public static DemandHistory Without(this DemandHistory past, Scenario scenario)
    {
        var events = ByStep(scenario, past.Start, past.End);
        return events.Count == 0
            ? past
            : past.Edit(
                events.Select(group => group.Key),
                (step, row) =>
                {
                    // Where an event hides the usual demand, the step is a gap.
                    foreach (var (site, known) in events[step].Reverse())
                        row[site] = (row[site] - known.Add) / known.Multiply is >= 0 and <= Limits.Magnitude and var usual
                            ? usual
                            : double.NaN;
                }
            );
    }

    public static Forecast With(this Forecast forecast, Scenario scenario, Step now)
    {
        var events = ByStep(scenario, now, now + forecast.Horizon);
        return events.Count == 0
            ? forecast
            : new(
                forecast.SiteCount,
                forecast.Horizon,
                (site, lead) =>
                    events[now + lead]
                        .Where(entry => entry.Site == site)
                        .Aggregate(forecast[site, lead], (demand, entry) => demand.Transformed(entry.Event.Multiply, entry.Event.Add))
            )
            {
                Notes = forecast.Notes,
            };
    }

    /// <summary>The forecast that a policy would plan on.</summary>
    public static Forecast PredictWithEvents(this IForecaster forecaster, Scenario scenario, DemandHistory past, int horizon) =>
        forecaster.Predict(past.Without(scenario), horizon).With(scenario, past.End);

    private static ILookup<Step, (int Site, KnownEvent Event)> ByStep(Scenario scenario, Step from, Step until) =>
        (
            from known in scenario.Events
            let steps = known.Steps(scenario.Timeline)
            from step in Step.Max(@from, steps.First).Until(Step.Min(until, steps.End))
            select (step, known)
        ).ToLookup(entry => entry.step, entry => (scenario.Sites.IndexOf(entry.known.Site), entry.known));
}
