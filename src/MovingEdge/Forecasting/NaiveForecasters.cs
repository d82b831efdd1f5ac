namespace MovingEdge.Forecasting;

/// <summary><c>last</c>: the newest value, for every lead.</summary>
internal sealed class LastValueForecaster : IForecaster
{
    public Forecast Predict(DemandHistory past, int horizon) =>
        new([.. Enumerable.Range(0, past.SiteCount).Select(site => Enumerable.Repeat(Newest(past, site), horizon).ToArray())]);

    public static Distribution Newest(DemandHistory past, int site) =>
        past.Newest(site) is >= 0 and var demand ? Distribution.Point(demand) : Distribution.Zero;
}

/// <summary><c>yesterday</c>: the value 24 hours earlier, or on the latest day of the past week that has one.</summary>
internal sealed class YesterdayForecaster(Timeline timeline) : IForecaster
{
    public Forecast Predict(DemandHistory past, int horizon) =>
        new(
            past.SiteCount,
            horizon,
            (site, lead) =>
            {
                for (var days = 1; days <= 7; days++)
                {
                    if (past[past.End + lead - (days * timeline.StepsPerDay), site] is >= 0 and var demand)
                        return Distribution.Point(demand);
                }
                return LastValueForecaster.Newest(past, site);
            }
        );
}
