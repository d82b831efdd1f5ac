namespace MovingEdge.Planning;

/// <summary>A plan that is only near the optimum may send units off early. A unit that waits can still change its mind.</summary>
internal static class LateStarts
{
    /// <summary>The routes, with each move that starts now put off for as long as that loses nothing.</summary>
    public static Route[] Of(PlanningProblem problem, Route[] plan)
    {
        var (routes, others) = (plan.ToArray(), Occupancy.Of(problem, plan));
        foreach (var (i, unit) in problem.Units.Index().Where(entry => plan[entry.Index].Opening is not null))
        {
            others.Add(unit, routes[i], -1);
            while (
                routes[i].Moves is [var first, ..] moves
                && new Route(moves.SetItem(0, first with { Lead = first.Lead + 1 })) is var later
                && others.Admits(unit, later)
                && others.GainOf(unit, later) >= others.GainOf(unit, routes[i])
            )
                routes[i] = later;
            others.Add(unit, routes[i]);
        }
        return routes;
    }
}
