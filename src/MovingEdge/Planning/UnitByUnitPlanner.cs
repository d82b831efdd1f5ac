namespace MovingEdge.Planning;

/// <summary>
/// The paper's planner: each unit takes its shortest path, with the units before it counted as fixed resources.
/// Units that are under way or held go first, so that no second unit is sent after them.
/// </summary>
/// <param name="largestGainFirst">For <c>spm</c>: among the free units, the one that can gain most goes next.</param>
internal sealed class UnitByUnitPlanner(bool largestGainFirst = false) : IPlanner
{
    public Schedule Solve(PlanningProblem problem)
    {
        // Units still to be planned keep their baseline's bays, so each always has a route.
        var routes = Baseline.Of(problem);
        var (bays, planned, search) = (Occupancy.Of(problem, routes), new Occupancy(problem), new RouteSearch(problem));
        var rewards = new double[problem.Nodes];
        void Price(int site, int lead) => rewards[problem.Node(site, lead)] = bays.Reward(site, lead, planned);
        void Book(int unit, int count)
        {
            bays.Add(problem.Units[unit], routes[unit], count);
            foreach (var (site, lead) in routes[unit].Stays(problem.Units[unit], problem.Length))
                Price(site, lead);
        }
        (int Unit, Route Route, double Gain) BestRoute(int unit)
        {
            Book(unit, -1);
            search.Sweep(rewards, problem.Units[unit]);
            var best = (unit, search.RouteFor(problem.Units[unit]), search.ValueFor(problem.Units[unit]));
            Book(unit, 1);
            return best;
        }

        for (var node = 0; node < problem.Nodes; node++)
            Price(node % problem.SiteCount, node / problem.SiteCount);
        var waiting = Enumerable.Range(0, routes.Length).OrderBy(unit => problem.Units[unit].Release == 0).ToList();
        while (waiting.Count > 0)
        {
            var (unit, route, _) =
                largestGainFirst && problem.Units[waiting[0]].Release == 0
                    ? waiting.Select(BestRoute).MaxBy(candidate => candidate.Gain)
                    : BestRoute(waiting[0]);
            Book(unit, -1);
            planned.Add(problem.Units[unit], routes[unit] = route);
            Book(unit, 1);
            waiting.Remove(unit);
        }
        return new([.. routes]);
    }
}
