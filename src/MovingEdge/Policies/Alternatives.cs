namespace MovingEdge.Policies;

/// <summary>Prices the orders that a plan did not give, by solving again with one unit's first order forced.</summary>
/// <param name="planner">The planner that made the schedule.</param>
/// <param name="problem">What it solved.</param>
/// <param name="schedule">Its answer.</param>
/// <param name="frame">The same problem with at least so many leads.</param>
internal sealed class Alternatives(IPlanner planner, PlanningProblem problem, Schedule schedule, Func<int, PlanningProblem> frame)
{
    private readonly Lazy<double> value = new(() => problem.ValueOf(schedule.Routes));
    private readonly Lock gate = new();
    private (Occupancy Others, RouteSearch Search, double[] Rewards)? alone;

    /// <summary>The rule that the planner follows, if it compares no gains.</summary>
    public string? Rule => (planner as IRulePlanner)?.Rule;

    /// <summary>Where the optimum is hard to prove, solving again for every unit would take too long, so the other units keep their routes.</summary>
    public bool HoldsOthers =>
        !FleetPlanner.IsSmall(problem)
        || (schedule.Bound is { } bound && FleetPlanner.Gap(problem, value.Value, bound) > 1e-6)
        || planner is not (FleetPlanner or UnitByUnitPlanner);

    /// <summary>The best plan whose first order for the unit names another site, and how much less it gains. Null if the rules leave none.</summary>
    public (int Site, double Loss)? BestOther(int unit)
    {
        var chosen = schedule.Routes[unit].Opening?.To ?? problem.Units[unit].Site;
        var limited = problem.Limiting(unit, site => site != chosen);
        return HoldsOthers ? Alone(limited.Units[unit], unit) : Solve(limited, unit, value.Value);
    }

    /// <summary>How much less the best plan gains if the unit's first order names this site. Null if the rules forbid it.</summary>
    public double? Forcing(int unit, int site)
    {
        var steps = site == problem.Units[unit].Site ? 0 : problem.Moves[problem.Units[unit].Site, site];
        var framed = steps < problem.Length ? problem : frame(steps + 1);
        return Solve(framed.Limiting(unit, first => first == site), unit, value.Value)?.Loss;
    }

    private (int Site, double Loss)? Solve(PlanningProblem limited, int unit, double planned)
    {
        try
        {
            var routes = (planner is UnitByUnitPlanner or FleetPlanner ? planner : new FleetPlanner()).Solve(limited).Routes;
            return (routes[unit].Opening?.To ?? limited.Units[unit].Site, planned - limited.ValueOf(routes));
        }
        catch (RuleConflictException)
        {
            return null;
        }
    }

    private (int Site, double Loss)? Alone(UnitStart limited, int unit)
    {
        lock (gate)
        {
            var (others, search, rewards) = alone ??= (Occupancy.Of(problem, schedule.Routes), new(problem), new double[problem.Nodes]);
            var route = schedule.Routes[unit];
            others.Add(limited, route, -1);
            for (var node = 0; node < rewards.Length; node++)
                rewards[node] = others.Reward(node % problem.SiteCount, node / problem.SiteCount, others);
            var own = others.GainOf(limited, route);
            others.Add(limited, route);

            search.Sweep(rewards, limited);
            return search.ValueFor(limited) is var other && other == RouteSearch.Forbidden
                ? null
                : (search.RouteFor(limited).Opening?.To ?? limited.Site, own - other);
        }
    }
}
