namespace MovingEdge.Tests.Support;

/// <summary>Knows the demand to come, which no real forecaster may.</summary>
internal sealed class Oracle(DemandHistory demand) : IForecaster
{
    public Forecast Predict(DemandHistory past, int horizon) =>
        new(past.SiteCount, horizon, (site, lead) => Distribution.Point(demand[past.End + lead, site] is >= 0 and var value ? value : 0));
}

/// <summary>Small scenarios, made by hand or at random.</summary>
internal static class Cases
{
    public static readonly Timeline Hours = new(Instant.FromUtc(2025, 1, 6, 0, 0), Duration.FromHours(1), DateTimeZone.Utc);
    public static readonly SyntheticCity SmallCity = new(Sites: 4, Units: 2, Days: 10, StepMinutes: 60) { TestDays = 3 };
    public static readonly TrainingSettings QuickTraining = new()
    {
        Epochs = 2,
        Hidden = 6,
        Samples = 4,
    };

    /// <summary>Sites a, b, … with capacity 100, where a unit adds 100 and every move takes the given steps.</summary>
    public static Scenario Plain(int sites, int units, int moveSteps = 1, int horizon = 6) =>
        new(
            Hours,
            new(Enumerable.Range(0, sites).Select(site => new Site($"{(char)('a' + site)}", new(45, 9), 100, 100))),
            new(units, 30) { Setup = Duration.FromHours(moveSteps) },
            new(5, 10, 1),
            new(0.05, 3)
        )
        {
            Horizon = horizon,
        };

    public static DemandHistory Demand(int steps, int sites, Func<int, int, double> value) =>
        new(Enumerable.Range(0, steps).Select(step => Enumerable.Range(0, sites).Select(site => value(step, site))));

    public static FleetState At(params string[] sites) => new([.. sites.Select((site, i) => new Unit($"{i + 1}", site))]);

    public static Instant Hour(int step) => Hours.StartOf(new(step));

    public static Policy Knowing(DemandHistory demand, IPlanner? planner = null) =>
        new("oracle", new Oracle(demand), new ExpectedExcess(), planner ?? new FleetPlanner());

    /// <summary>Latency makes some gains grow with a further unit. With rules, there are bays, a depot, closed hours, pins and outages.</summary>
    public static (Scenario Scenario, DemandHistory Demand, FleetState Fleet) Any(
        Random random,
        int sites,
        int units,
        int steps,
        int horizon,
        bool withRules
    )
    {
        Site[] places =
        [
            .. Enumerable
                .Range(0, sites)
                .Select(site => new Site(
                    $"s{site}",
                    new(45, 9),
                    withRules && site == 2 && random.Next(3) == 0 ? [] : [new("memory", 12, random.Pick(4, 10), 2, 1, random.Pick(0, 60))]
                )
                {
                    Bays = withRules ? random.Pick(site == 0 ? 2 : 0, 1, 1, 2, int.MaxValue) : int.MaxValue,
                }),
        ];
        var minutes = new double[sites, sites];
        for (var pair = 0; pair < sites * sites; pair++)
            minutes[pair / sites, pair % sites] = random.Pick(20, 50, 60, 100, withRules ? double.PositiveInfinity : 170);
        var closed = random.Next(1, 5);
        var scenario = new Scenario(
            Hours,
            new(places),
            new(units, 30)
            {
                DriveTimes = minutes,
                NoMoveHours = withRules && random.Next(3) == 0 ? [new(new(closed, 0), new(closed + 2, 0))] : [],
            },
            new(random.Pick(0, 5, 9), random.Pick(0, 10), random.Pick(0, 1, 6)) { Move = random.Pick(0, 7) },
            new(0.05, random.Pick(0.5, 8)) { MaxLatencyLoss = random.Pick(0, 200) }
        )
        {
            Horizon = horizon,
        };

        Unit AnyUnit(int i) =>
            (
                new Unit($"{i + 1}", random.Pick([.. places.Where(site => site.Bays > 0)]).Id),
                random.Next(1, 4),
                random.Next(withRules ? 8 : 4)
            ) switch
            {
                (var unit, var at, 0) => unit with { Arrives = Hour(at + 1) },
                (var unit, var at, 4) => unit with { Outages = [new(Hour(at), Hour(at + 2))] },
                (var unit, var at, 5) => unit with { Pins = [new(random.Pick(places).Id, Hour(at + 1), Hour(at + 3))] },
                (var unit, _, _) => unit,
            };
        var demand = Demand(steps, sites, (_, site) => places[site].IsDepot ? double.NaN : random.Pick(2, 9, 12, 18, 27));
        return (scenario, demand, new([.. Enumerable.Range(0, units).Select(AnyUnit)]));
    }
}
