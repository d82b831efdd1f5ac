namespace MovingEdge.Backtesting;

/// <summary>Sums over forecasts whose demand is known. Errors are those of the median; the bound is the 1 − ε quantile.</summary>
internal readonly record struct ForecastErrors(long Count, double Demand, double AbsoluteError, double Pinball, long Exceeded)
{
    public double Wape => Demand > 0 ? AbsoluteError / Demand : 0;

    public double Mae => AbsoluteError / Math.Max(1, Count);

    /// <summary>The mean pinball loss over <see cref="ForecastScore.Levels"/>, in the demand's unit.</summary>
    public double QuantileLoss => Pinball / Math.Max(1, Count);

    public double Exceedance => (double)Exceeded / Math.Max(1, Count);

    public ForecastErrors Plus(ForecastErrors other) =>
        new(
            Count + other.Count,
            Demand + other.Demand,
            AbsoluteError + other.AbsoluteError,
            Pinball + other.Pinball,
            Exceeded + other.Exceeded
        );
}

/// <summary>Scores one forecaster's forecasts by site and lead, against the demand of a period.</summary>
internal sealed class ForecastScore(Scenario scenario, DemandHistory period, int horizon)
{
    private readonly ForecastErrors[,] errors = new ForecastErrors[scenario.Sites.Count, horizon];
    private readonly long[] atOrBelow = new long[Levels.Length];

    public static ImmutableArray<double> Levels { get; } = [0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99];

    public ForecastErrors Total => BySite.Aggregate(default(ForecastErrors), (sum, site) => sum.Plus(site.Errors));

    public IEnumerable<(string Site, ForecastErrors Errors)> BySite =>
        scenario.Sites.WithDemand.Select(site =>
            (scenario.Sites[site].Id, Sum(Enumerable.Range(0, horizon).Select(lead => errors[site, lead])))
        );

    public IEnumerable<ForecastErrors> ByLead =>
        Enumerable.Range(0, horizon).Select(lead => Sum(scenario.Sites.WithDemand.Select(site => errors[site, lead])));

    public double WorstSiteExceedance => BySite.Max(site => site.Errors.Exceedance);

    /// <summary>For each of the <see cref="Levels"/>, the share of demand that came in at or below that quantile.</summary>
    public IEnumerable<double> Coverage => atOrBelow.Select(hits => (double)hits / Math.Max(1, Total.Count));

    /// <summary>Scores a forecaster at every step of a backtest's period.</summary>
    public static ForecastScore Of(IForecaster forecaster, Backtest backtest, string name)
    {
        var ((from, until), horizon) = (backtest.Span(), backtest.Scenario.HorizonSteps());
        var score = new ForecastScore(backtest.Scenario, backtest.Demand.Before(until), horizon);
        foreach (var now in from.Until(until))
        {
            backtest.Cancellation.ThrowIfCancellationRequested();
            score.Add(now, forecaster.PredictWithEvents(backtest.Scenario, backtest.Demand.Before(now), horizon));
            backtest.Progress?.Report(new($"Evaluating {name}", (now - from + 1.0) / (until - from)));
        }
        return score;
    }

    public void Add(Step now, Forecast forecast)
    {
        foreach (var site in scenario.Sites.WithDemand)
        {
            for (var lead = 0; lead < horizon; lead++)
            {
                if (period[now + lead, site] is >= 0 and var demand)
                    errors[site, lead] = errors[site, lead].Plus(Errors(forecast[site, lead], demand));
            }
        }
    }

    private static ForecastErrors Sum(IEnumerable<ForecastErrors> parts) => parts.Aggregate((sum, part) => sum.Plus(part));

    private ForecastErrors Errors(Distribution forecast, double demand)
    {
        var pinball = 0.0;
        for (var i = 0; i < Levels.Length; i++)
        {
            var miss = demand - forecast.Quantile(Levels[i]);
            pinball += miss * (miss > 0 ? Levels[i] : Levels[i] - 1);
            atOrBelow[i] += miss > 0 ? 0 : 1;
        }
        return new(
            1,
            demand,
            Math.Abs(demand - forecast.Quantile(0.5)),
            pinball / Levels.Length,
            demand > forecast.Quantile(1 - scenario.Sla.Epsilon) ? 1 : 0
        );
    }
}
