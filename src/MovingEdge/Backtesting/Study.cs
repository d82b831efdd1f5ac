namespace MovingEdge.Backtesting;

/// <summary>The figures of one experiment, a row for each case.</summary>
internal sealed record StudyTable(string Name, string[] Header, IReadOnlyList<object[]> Rows);

/// <summary>Returns the figures kept under a key, or computes and keeps them, so that an interrupted study resumes.</summary>
internal delegate double[] Checkpoint(string key, Func<double[]> compute);

/// <summary>The paper's six experiments, on any scenario.</summary>
/// <param name="catalog">The scenario, its demand and how to train.</param>
/// <param name="backtest">The period to score.</param>
/// <param name="modelPerHorizon">As in the paper; or else shorter horizons take the first leads of the longest one's model.</param>
/// <param name="checkpoint">Keeps what is finished.</param>
internal sealed class Study(PolicyCatalog catalog, Backtest backtest, bool modelPerHorizon, Checkpoint checkpoint)
{
    public const int LongestHorizon = 12;

    private const int Hours = 24,
        MostUnits = 3,
        TimedSteps = 100,
        ShownDays = 7;

    private static readonly int[] ForecastHorizons = [1, 3, 6, LongestHorizon],
        PlanHorizons = [2, 3, 6, LongestHorizon];
    private static readonly string[] Compared = ["st", "gd", "rl", "lp", "mp", "sp", "spm", "reactive", "calibrated"];
    private static readonly double[] PenaltyFactors = [0.001, 0.01, 0.1, 1, 10];

    private readonly Scenario scenario = catalog.Scenario;
    private readonly Dictionary<int, PolicyCatalog> trained = [];
    private readonly Dictionary<string, double[]> finished = [];

    /// <summary>The paper's training: 400 epochs, at its two learning rates.</summary>
    public static TrainingSettings AsInPaper(TrainingSettings settings) =>
        settings with
        {
            Epochs = 400,
            LearningRate = 5e-4,
            PlainLearningRate = 1e-3,
        };

    public List<StudyTable> Run()
    {
        // Horizon by horizon, so that only one model's forecasts are held at a time.
        List<object[]> traces = [],
            exceedances = [],
            comparison = [],
            times = [];
        foreach (var horizon in ForecastHorizons.Union(PlanHorizons).Order())
        {
            if (ForecastHorizons.Contains(horizon))
                Forecasts(horizon, traces, exceedances);
            if (!PlanHorizons.Contains(horizon))
                continue;
            comparison.AddRange(
                from units in Enumerable.Range(1, MostUnits)
                from policy in Compared
                select (object[])[policy, units, horizon, .. Outcome(policy, units, horizon)[..5]]
            );
            times.AddRange(
                new[] { ("lp", "lp"), ("mp", "mp"), ("sp", "sp"), ("sp (SDP)", "blstm+sdp+unit") }.Select(entry =>
                    (object[])[entry.Item1, horizon, .. Timing(entry.Item2, horizon)]
                )
            );
        }

        var demand = ByHour(step => scenario.Sites.WithDemand.Select(site => backtest.Demand[step, site]).Where(value => value >= 0).Sum());
        IEnumerable<object[]> Transit(string policy, double factor) =>
            Outcome(policy, MostUnits, LongestHorizon, factor)[5..]
                .Select((share, hour) => new object[] { policy, scenario.Sla.Penalty * factor, hour, share, demand[hour] });
        return
        [
            new("forecasts", ["horizon", "site", "time", "demand", "lstm", "mean_plus_2_std", "worst_case_cvar"], traces),
            new("exceedance", ["horizon", "bound", "best_site", "worst_site", "all_sites"], exceedances),
            new("policies", ["policy", "units", "horizon", "profit", "violations", "moves", "utility", "excess"], comparison),
            new(
                "transit-by-policy",
                ["policy", "penalty", "hour", "in_transit", "demand"],
                [.. Compared.Except(["st", "spm"]).SelectMany(policy => Transit(policy, 1))]
            ),
            new(
                "transit-by-penalty",
                ["policy", "penalty", "hour", "in_transit", "demand"],
                [.. PenaltyFactors.SelectMany(factor => Transit("sp", factor))]
            ),
            new(
                "sp-spm",
                ["policy", "units", "horizon", "profit", "violations"],
                [.. comparison.Where(row => row[0] is "sp" or "spm").Select(row => row[..5])]
            ),
            new(
                "penalty",
                ["penalty", "profit", "violations", "moves", "utility", "excess"],
                [
                    .. PenaltyFactors.Select(factor =>
                        (object[])[scenario.Sla.Penalty * factor, .. Outcome("sp", MostUnits, LongestHorizon, factor)[..5]]
                    ),
                ]
            ),
            new("decision-time", ["policy", "horizon", "decision_ms", "forecast_ms"], times),
            new(
                "mlp-error",
                ["held_out_error"],
                [
                    [Kept("mlp", () => [Trained(LongestHorizon).Learning.CvarNetwork().HeldOutError!.Value])[0]],
                ]
            ),
        ];
    }

    private double[] Kept(string key, Func<double[]> compute) =>
        finished.GetValueOrDefault(key) ?? (finished[key] = checkpoint(key, compute));

    private PolicyCatalog Trained(int horizon)
    {
        horizon = modelPerHorizon ? horizon : LongestHorizon;
        if (!trained.ContainsKey(horizon))
            trained.Clear();
        return trained.GetValueOrDefault(horizon) ?? (trained[horizon] = catalog.For(scenario with { Horizon = horizon }));
    }

    private PolicyCatalog Variant(int units, int horizon, double penaltyFactor = 1) =>
        Trained(horizon)
            .Variant(
                scenario with
                {
                    Horizon = horizon,
                    Fleet = scenario.Fleet with { Units = units },
                    Sla = scenario.Sla with { Penalty = scenario.Sla.Penalty * penaltyFactor },
                }
            );

    /// <summary>Profit, violations, moves, utility and excess; then the share of units in transit by hour.</summary>
    private double[] Outcome(string policy, int units, int horizon, double penaltyFactor = 1) =>
        Kept(
            $"{policy}-{units}-{horizon}-{penaltyFactor}",
            () =>
            {
                var variant = Variant(units, horizon, penaltyFactor);
                var replay = backtest with
                {
                    Scenario = variant.Scenario,
                    Task = $"Replaying {policy} with {Wording.Count(units, "unit")} at horizon {horizon}",
                };
                var (result, from) = (replay.Replay([variant.Policy(policy)])[0], backtest.Span().From);
                var (total, steps) = (result.Total, result.Scores.Length);
                return
                [
                    result.Profit,
                    total.Violations,
                    total.Moves,
                    total.Utility / steps,
                    total.Excess / steps,
                    .. ByHour(step => result.Orders[step - from].Count(order => order.Mode == Mode.Transit) / (double)units),
                ];
            }
        );

    /// <summary>Milliseconds for a decision, and for the forecast within it, over the same steps spread through the period.</summary>
    private double[] Timing(string name, int horizon) =>
        Kept(
            $"time-{name}-{horizon}",
            () =>
            {
                var (variant, clock, (from, until)) = (Variant(MostUnits, horizon), backtest.Clock!, backtest.Span());
                var forecaster = new SharedForecaster(variant.Root.Forecaster(PolicyCatalog.Recipe(name, null).Forecaster), clock, horizon);
                var dispatcher = new Dispatcher(variant.Scenario, variant.Policy(name) with { Forecaster = forecaster });
                var fleet = FleetState.AtBusiestSites(variant.Scenario, backtest.Demand, catalog.Periods);
                var times = from.Until(until)
                    .Where((_, i) => i % (1 + ((until - from) / TimedSteps)) == 0)
                    .Select(step =>
                    {
                        backtest.Cancellation.ThrowIfCancellationRequested();
                        var started = clock.GetTimestamp();
                        dispatcher.Decide(backtest.Demand.Before(step), fleet);
                        return (Decision: clock.GetElapsedTime(started), Forecast: forecaster.Took);
                    })
                    .ToList();
                return [times.Average(time => time.Decision.TotalMilliseconds), times.Average(time => time.Forecast.TotalMilliseconds)];
            }
        );

    /// <summary>The paper's three bounds at the horizon's last lead: their exceedance by site, and their course at the busiest site.</summary>
    private void Forecasts(int horizon, List<object[]> traces, List<object[]> exceedances)
    {
        var (from, until) = backtest.Span();
        var (sites, means) = (scenario.Sites.WithDemand.ToList(), backtest.Demand.Before(from).Means());
        var (shown, targets) = (sites.MaxBy(site => means[site]), (from + horizon - 1).Until(until).ToList());
        var figures = Kept(
            $"forecasts-{horizon}",
            () =>
            {
                var (variant, exceeded, counts, trace) = (
                    Variant(1, horizon),
                    new double[3, scenario.Sites.Count],
                    new int[scenario.Sites.Count],
                    new List<double>()
                );
                foreach (var (i, target) in targets.Index())
                {
                    backtest.Cancellation.ThrowIfCancellationRequested();
                    Forecast Of(string name) =>
                        variant.Forecaster(name).PredictWithEvents(scenario, backtest.Demand.Before(target - horizon + 1), horizon);
                    var (plain, bayesian) = (Of(LstmTraining.Plain), Of(LstmTraining.Bayesian));
                    foreach (var site in sites)
                    {
                        var spread = bayesian[site, horizon - 1];
                        double[] bounds =
                        [
                            plain[site, horizon - 1].Mean,
                            spread.Mean + (2 * spread.Std),
                            WorstCaseCvar.OfDemand(spread.Mean, spread.Std, scenario.Sla.Epsilon),
                        ];
                        counts[site] += backtest.Demand[target, site] >= 0 ? 1 : 0;
                        foreach (var (bound, value) in bounds.Index())
                            exceeded[bound, site] += backtest.Demand[target, site] > value ? 1 : 0;
                        if (site == shown && i < ShownDays * scenario.Timeline.StepsPerDay)
                            trace.AddRange(bounds);
                    }
                    backtest.Progress?.Report(new($"Forecasting at horizon {horizon}", (i + 1.0) / targets.Count));
                }
                var shares = Enumerable
                    .Range(0, 3)
                    .Select(bound =>
                        sites.Where(site => counts[site] > 0).Select(site => exceeded[bound, site] / counts[site]).DefaultIfEmpty().ToList()
                    );
                return [.. shares.SelectMany(share => new[] { share.Min(), share.Max(), share.Average() }), .. trace];
            }
        );

        string[] names = ["lstm", "mean + 2 std", "worst-case CVaR"];
        exceedances.AddRange(names.Zip(figures.Chunk(3), (name, shares) => (object[])[horizon, name, .. shares]));
        traces.AddRange(
            targets.Zip(
                figures.Chunk(3).Skip(3),
                (target, bounds) =>
                    (object[])[horizon, scenario.Sites[shown].Id, scenario.Timeline.Iso(target), backtest.Demand[target, shown], .. bounds]
            )
        );
    }

    /// <summary>The mean of a figure over the scored steps of each local hour.</summary>
    private double[] ByHour(Func<Step, double> figure)
    {
        var (from, until) = backtest.Span();
        var hours = from.Until(until).ToLookup(step => scenario.Timeline.LocalAt(step).Hour, figure);
        return [.. Enumerable.Range(0, Hours).Select(hour => hours[hour].DefaultIfEmpty().Average())];
    }
}
