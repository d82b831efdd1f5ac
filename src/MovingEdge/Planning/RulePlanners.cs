namespace MovingEdge.Planning;

/// <summary><c>st</c>: units stay operational where they start.</summary>
internal sealed class ParkedPlanner : IRulePlanner
{
    public string Rule => "this policy keeps every unit serving where it is";

    public Schedule Solve(PlanningProblem problem) => new([.. Baseline.Of(problem).Select(route => route with { Serves = true })]);
}

/// <summary><c>gd</c>: one unit to each of the sites with the largest mean forecast, operational.</summary>
internal sealed class BusiestSitesPlanner : IRulePlanner
{
    public string Rule => "this policy keeps one unit at each of the sites with the largest forecast";

    public Schedule Solve(PlanningProblem problem)
    {
        var (units, sites) = (problem.Units, problem.Scenario.Sites);
        var leads = Enumerable.Range(0, Math.Min(problem.Length, problem.Scenario.HorizonSteps(problem.Moves))).ToList();
        var targets = sites
            .WithDemand.Where(site => sites[site].Bays > 0)
            .OrderByDescending(site => leads.Sum(lead => problem.Forecast[site, lead].Mean))
            .Take(units.Length)
            .ToList();

        // A unit that is at a target, or heading there, keeps it. The nearest spare unit takes each of the rest.
        var spare = Enumerable.Range(0, units.Length).Where(unit => !targets.Remove(units[unit].Site) && units[unit].Release == 0).ToList();
        Route[] wishes = [.. units.Select(_ => Route.Stay with { Serves = true })];
        foreach (var target in targets.TakeWhile(_ => spare.Count > 0))
        {
            var unit = spare.MinBy(candidate => problem.Moves[units[candidate].Site, target]);
            if (problem.MoveAt(0, units[unit].Site, target) is { } move && spare.Remove(unit))
                wishes[unit] = wishes[unit] with { Moves = [move] };
        }
        return Baseline.Granting(problem, wishes);
    }
}
