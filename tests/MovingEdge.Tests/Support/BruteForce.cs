namespace MovingEdge.Tests.Support;

/// <summary>The model's rules and profit, written again from the definition, without the planners' code.</summary>
internal sealed class BruteForce(
    Scenario scenario,
    DemandHistory demand,
    FleetState fleet,
    Step first,
    int length,
    Func<int, double> weight
)
{
    private readonly Dictionary<string, double> best = [];

    /// <summary>The step by which moves must have arrived, if they must.</summary>
    public int? LastArrival { get; init; }

    /// <summary>Limits each unit's first order, by unit and site.</summary>
    public Func<int, int, bool> MayOpen { get; init; } = (_, _) => true;

    public static int Steps(Scenario scenario, int from, int to) =>
        scenario.Fleet.DriveTimes![from, to] is var minutes && double.IsFinite(minutes) && scenario.Sites[to].Bays > 0
            ? Math.Max(1, (int)Math.Ceiling(minutes / 60))
            : -1;

    /// <summary>Fails if any order breaks a rule of travel, bays, hours, pins or outages.</summary>
    public static void CheckOrders(Scenario scenario, FleetState fleet, Step first, IReadOnlyList<ImmutableArray<Order>> steps)
    {
        var places = Places(scenario, fleet, first);
        foreach (var (lead, orders) in steps.Index())
        {
            Assert.Equal(orders.Length, orders.DistinctBy(order => order.Unit).Count());
            foreach (var (unit, order) in orders.Index())
            {
                var chosen = (scenario.Sites.IndexOf(order.Site), order.Mode);
                places[unit] = Assert
                    .Single(Choices(scenario, fleet.Units[unit], places[unit], first, lead), choice => (choice.Site, choice.Mode) == chosen)
                    .Next;
            }
            Assert.All(
                orders.Where(order => order.Mode != Mode.Transit).CountBy(order => order.Site),
                site => Assert.True(site.Value <= scenario.Sites[scenario.Sites.IndexOf(site.Key)].Bays)
            );
        }
    }

    /// <summary>The largest discounted profit of any orders, or −∞ if the rules leave none.</summary>
    public double Best() => Best(0, Places(scenario, fleet, first));

    public double WithoutFleet() => Enumerable.Range(0, length).Sum(lead => weight(lead) * Sites(lead, []));

    private static (int Site, int Ready)[] Places(Scenario scenario, FleetState fleet, Step first) =>
        [
            .. fleet.Units.Select(unit =>
                (scenario.Sites.IndexOf(unit.Site), unit.Arrives is { } time ? scenario.Timeline.StepAt(time) - first : 0)
            ),
        ];

    private static IEnumerable<(int Site, Mode Mode, bool Departs, (int Site, int Ready) Next)> Choices(
        Scenario scenario,
        Unit unit,
        (int Site, int Ready) place,
        Step first,
        int lead
    )
    {
        Instant Time(int at) => scenario.Timeline.StartOf(first + at);
        bool IsOut(int at) => unit.Outages.Any(outage => outage.From <= Time(at) && Time(at) < outage.Until);
        string? Pin(int at) => unit.Pins.FirstOrDefault(pin => pin.From <= Time(at) && Time(at) < pin.Until)?.Site;

        if (place.Ready > lead)
            return Pin(lead) is null ? [(place.Site, Mode.Transit, false, place)] : [];
        var hour = Time(lead).InUtc().TimeOfDay;
        var moves =
            from to in Enumerable.Range(0, scenario.Sites.Count)
            let steps = Steps(scenario, place.Site, to)
            where to != place.Site && steps > 0 && !scenario.Fleet.NoMoveHours.Any(closed => closed.From <= hour && hour < closed.Until)
            where Enumerable.Range(lead, steps).All(at => !IsOut(at) && Pin(at) is null)
            select (to, Mode.Transit, true, (to, lead + steps));
        Mode[] modes =
            (Pin(lead) ?? scenario.Sites[place.Site].Id) != scenario.Sites[place.Site].Id ? []
            : IsOut(lead) ? [Mode.Idle]
            : [Mode.Idle, Mode.Operational];
        return modes.Select(mode => (place.Site, mode, false, (place.Site, 0))).Concat(moves);
    }

    private double Best(int lead, (int Site, int Ready)[] places)
    {
        var key = $"{lead}{string.Concat(places)}";
        if (lead == length || best.ContainsKey(key))
            return best.GetValueOrDefault(key);

        IEnumerable<(int Site, Mode Mode, bool Departs, (int Site, int Ready) Next)[]> joint =
        [
            [],
        ];
        foreach (var (unit, place) in places.Index())
        {
            var own = Choices(scenario, fleet.Units[unit], place, first, lead)
                .Where(choice => !(choice.Departs && choice.Next.Ready > LastArrival) && (lead > 0 || MayOpen(unit, choice.Site)))
                .ToList();
            joint = joint.SelectMany(chosen => own.Select(choice => chosen.Append(choice).ToArray()));
        }
        var costs = scenario.Costs;
        return best[key] = joint
            .Where(orders =>
                orders
                    .Where(order => order.Mode != Mode.Transit)
                    .CountBy(order => order.Site)
                    .All(site => site.Value <= scenario.Sites[site.Key].Bays)
            )
            .Select(orders =>
                Best(lead + 1, [.. orders.Select(order => order.Next)])
                + (
                    weight(lead)
                    * (
                        Sites(lead, [.. orders.Where(order => order.Mode == Mode.Operational).Select(order => order.Site)])
                        - orders.Sum(order =>
                            (order.Departs ? costs.Move : 0)
                            + (
                                order.Mode == Mode.Transit ? costs.Transit
                                : order.Mode == Mode.Idle ? costs.Idle
                                : costs.Operational
                            )
                        )
                    )
                )
            )
            .DefaultIfEmpty(double.NegativeInfinity)
            .Max();
    }

    private double Sites(int lead, int[] serving) =>
        scenario
            .Sites.Index()
            .Where(site => !site.Item.IsDepot && demand[first + lead, site.Index] >= 0)
            .Sum(site =>
            {
                var (resource, most) = (site.Item.Resources.Single(), scenario.Sla.MaxLatencyLoss);
                var residual =
                    resource.Site
                    + (resource.Unit * serving.Count(at => at == site.Index))
                    - resource.Base
                    - (resource.PerDemand * demand[first + lead, site.Index]);
                return residual > 0
                    ? -Math.Min(resource.LatencyWeight / residual, most)
                    : -most + (scenario.Sla.Penalty * residual / resource.PerDemand);
            });
}
