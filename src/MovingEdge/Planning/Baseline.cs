namespace MovingEdge.Planning;

/// <summary>Routes that keep every rule and move no more than the rules demand. Every planner starts from them.</summary>
internal static class Baseline
{
    /// <exception cref="RuleConflictException">The rules cannot all hold.</exception>
    public static Route[] Of(PlanningProblem problem)
    {
        Route[] routes = [.. problem.Units.Select(_ => Route.Stay)];
        if (Occupancy.Allows(problem, routes))
            return routes;

        // The units with least choice go first.
        var (occupancy, search) = (new Occupancy(problem), new RouteSearch(problem));
        foreach (var (i, unit) in problem.Units.Index().OrderBy(entry => entry.Item.IsFree).ThenByDescending(entry => entry.Item.Lead > 0))
        {
            if (!occupancy.Admits(unit, Route.Stay))
            {
                if (search.Sweep(Rewards(problem, occupancy, unit), unit).ValueFor(unit) == RouteSearch.Forbidden)
                    return Jointly(problem) ?? throw Conflict(problem, unit, routes, occupancy);
                routes[i] = search.RouteFor(unit);
            }
            occupancy.Add(unit, routes[i]);
        }
        return routes;
    }

    /// <summary>The baseline, with each unit's wish in its place where the rules admit it.</summary>
    public static Schedule Granting(PlanningProblem problem, IReadOnlyList<Route> wishes)
    {
        var routes = Of(problem);
        var occupancy = Occupancy.Of(problem, routes);
        foreach (var (i, unit) in problem.Units.Index())
            routes[i] = occupancy.Exchange(unit, routes[i], wishes[i]) with { Serves = wishes[i].Serves };
        return new([.. routes]);
    }

    /// <summary>Parking gains nothing, except a little at home so that a unit leaves as late as it can.</summary>
    private static double[] Rewards(PlanningProblem problem, Occupancy others, UnitStart unit) =>
        [
            .. Enumerable
                .Range(0, problem.Nodes)
                .Select(node => Math.DivRem(node, problem.SiteCount))
                .Select(node =>
                    others.FreeBays(node.Remainder, node.Quotient) <= 0 ? RouteSearch.Forbidden
                    : node.Remainder == unit.Site ? 1e-9 * problem.Scale
                    : 0
                ),
        ];

    private static Route[]? Jointly(PlanningProblem problem) =>
        IntegerProgram
            .Solve(problem, Rewards(problem, new(problem), new("", -1, 0)), double.PositiveInfinity, TimeSpan.FromSeconds(20))
            ?.Routes;

    private static RuleConflictException Conflict(PlanningProblem problem, UnitStart unit, Route[] routes, Occupancy others)
    {
        var sites = problem.Scenario.Sites;
        string When(int lead) => problem.Scenario.Timeline.Local(problem.Now + lead);
        var leads = Enumerable.Range(0, problem.Length).ToList();

        // Blame the first bay that it needs and cannot have, or else the pin that it cannot reach.
        var isAlonePossible =
            new RouteSearch(problem).Sweep(Rewards(problem, new(problem), unit), unit).ValueFor(unit) != RouteSearch.Forbidden;
        var pinned = leads
            .Where(lead => unit.PinnedTo(lead) is not null)
            .Select(lead => (Site: unit.PinnedTo(lead)!.Value, Lead: lead))
            .ToList();
        foreach (var (site, lead) in pinned.Concat(isAlonePossible || pinned.Count == 0 ? Route.Stay.Stays(unit, problem.Length) : []))
        {
            if (others.FreeBays(site, lead) > 0)
                continue;
            var rivals = problem
                .Units.Zip(routes)
                .Where(pair => pair.First.Name == unit.Name || pair.Second.Stays(pair.First, problem.Length).Contains((site, lead)));
            return new(
                $"Site '{sites[site].Id}' has {Wording.Count(sites[site].Bays, "bay")}, too few for {Wording.List(rivals.Select(pair => $"unit '{pair.First.Name}'"))} "
                    + $"at {When(lead)}, and no move can mend that. Change a pin, an outage or a position, or add a bay."
            );
        }

        var starts = pinned
            .Where((pin, i) => i == 0 || pinned[i - 1].Site != pin.Site)
            .Select(pin => $"'{sites[pin.Site].Id}' by {When(pin.Lead)}");
        return new(
            pinned.Count == 0
                ? $"Unit '{unit.Name}' at '{sites[unit.Site].Id}' has no order left that keeps the rules. Lift a refusal or an outage, or add a bay."
                : $"Unit '{unit.Name}' cannot get from '{sites[unit.Site].Id}' to {string.Join(" and ", starts)}, where it is pinned. Start the pin later, or pin another unit."
        );
    }
}
