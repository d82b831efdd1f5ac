using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace MovingEdge.Forecasting.Calibrated;

/// <summary>The stand-in for a site too young or too still for the regression: its recent level, with a spread that grows with the lead.</summary>
internal static class RecentLevel
{
    private const double UnknownSpread = 0.3,
        HoursToWander = 4;
    private const int FewestForSpread = 6;

    /// <summary>The forecast, or null if the site has had no demand in the past week.</summary>
    public static Distribution[]? Predict(DemandHistory past, int site, int horizon, Timeline timeline, LevelGrid grid)
    {
        double[] observed = [.. past.From(past.End - (7 * timeline.StepsPerDay)).Observed(site).TakeLast(timeline.StepsPerDay)];
        if (observed.Length == 0)
            return null;
        if (observed.Max() == 0 || (observed.Length >= FewestForSpread && observed.Min() == observed.Max()))
            return [.. Enumerable.Repeat(Distribution.Point(observed[0]), horizon)];

        var offset = Math.Max(0.1 * observed.Average(), observed.Contains(0) ? observed.Where(demand => demand > 0).Min() : 0);
        double[] series = [.. observed.Select(demand => Math.Log(1 + (demand / offset)))];
        var level = series.Aggregate((mean, value) => double.Lerp(mean, value, 0.6));
        var (noise, wander) =
            series.Length < FewestForSpread
                ? (UnknownSpread, UnknownSpread)
                : (series.Zip(series.Skip(1), (a, b) => b - a).RootMeanSquare(), Math.Max(UnknownSpread, series.StandardDeviation()));

        double[] scores = [.. grid.Levels.Select(probability => Normal.InvCDF(0, 1, probability))];
        var highest = 4 * observed.Max();
        return
        [
            .. Enumerable
                .Range(1, horizon)
                .Select(ahead =>
                {
                    var spread = double.Hypot(
                        noise,
                        wander * Math.Sqrt(Math.Min(1, ahead * timeline.StepLength.TotalHours / HoursToWander))
                    );
                    return new Distribution(
                        [.. scores.Select(score => Math.Clamp(offset * (Math.Exp(level + (spread * score)) - 1), 0, highest))],
                        grid
                    );
                }),
        ];
    }
}
