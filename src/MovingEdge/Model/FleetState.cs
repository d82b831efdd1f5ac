namespace MovingEdge.Model;

/// <summary>A time in which a unit neither serves nor moves. It keeps its bay.</summary>
/// <param name="From">Inclusive; null for now.</param>
/// <param name="Until">Exclusive; null for good.</param>
public sealed record Outage(Instant? From, Instant? Until);

/// <summary>A time in which a unit must be parked at a site.</summary>
/// <param name="Site">The site's id.</param>
/// <param name="From">Inclusive; null for as soon as it can get there.</param>
/// <param name="Until">Exclusive; null for good.</param>
public sealed record Pin(string Site, Instant? From, Instant? Until);

/// <summary>A truck-carried computing unit.</summary>
/// <param name="Name">Unique in the fleet.</param>
/// <param name="Site">The id of the site where it is, or where it is heading.</param>
public sealed record Unit(string Name, string Site)
{
    /// <summary>If it is under way, when it can serve at <see cref="Site"/>.</summary>
    public Instant? Arrives { get; init; }

    /// <summary>When it is out of service.</summary>
    public ImmutableArray<Outage> Outages { get; init; } = [];

    /// <summary>When it must be at a given site.</summary>
    public ImmutableArray<Pin> Pins { get; init; } = [];

    internal bool IsOutBetween(Instant from, Instant until) => Outages.Any(outage => !(outage.From >= until) && !(outage.Until <= from));
}

/// <summary>Where the units are, and what binds them.</summary>
/// <param name="Units">In the order that orders follow.</param>
public sealed record FleetState(ImmutableArray<Unit> Units)
{
    /// <summary>Unit i, named 1, 2, …, at the i-th busiest site of the training period that has a free bay.</summary>
    /// <exception cref="BadInputException">There are more units than bays.</exception>
    public static FleetState AtBusiestSites(Scenario scenario, DemandHistory demand) =>
        AtBusiestSites(scenario, demand, Periods.Of(scenario, demand));

    /// <summary>The state once a step's orders have been carried out.</summary>
    public FleetState After(IEnumerable<Order> orders)
    {
        var byUnit = orders.ToDictionary(order => order.Unit);
        return new(
            [
                .. Units.Select(unit =>
                    byUnit.TryGetValue(unit.Name, out var order) ? unit with { Site = order.Site, Arrives = order.Arrives } : unit
                ),
            ]
        );
    }

    internal static FleetState AtBusiestSites(Scenario scenario, DemandHistory demand, Periods periods)
    {
        var (sites, count) = (scenario.Sites, scenario.Fleet.Units);
        var means = demand.Before(Step.Min(periods.TrainUntil, demand.End)).Means();
        int[] busiest =
        [
            .. Enumerable
                .Range(0, sites.Count)
                .OrderBy(site => sites[site].IsDepot)
                .ThenByDescending(site => means.ElementAtOrDefault(site)),
        ];
        var places = Enumerable.Range(0, count).SelectMany(round => busiest.Where(site => sites[site].Bays > round)).Take(count).ToList();
        return places.Count < count
            ? throw new BadInputException(
                $"The fleet has {count} units and the sites have {Wording.Count(places.Count, "bay")}. Add bays or a depot, or use fewer units."
            )
            : new([.. places.Select((site, i) => new Unit($"{i + 1}", sites[site].Id))]);
    }

    /// <summary>Without the arrivals, pins and outages that are over.</summary>
    internal FleetState At(Instant now) =>
        new(
            [
                .. Units.Select(unit =>
                    unit with
                    {
                        Arrives = unit.Arrives > now ? unit.Arrives : null,
                        Pins = unit.Pins.RemoveAll(pin => pin.Until <= now),
                        Outages = unit.Outages.RemoveAll(outage => outage.Until <= now),
                    }
                ),
            ]
        );
}
