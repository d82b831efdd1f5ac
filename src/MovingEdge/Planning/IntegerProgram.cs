using Google.OrTools.LinearSolver;

namespace MovingEdge.Planning;

/// <summary>
/// The exact problem, for gains that grow with a further unit and for units that differ. At a bound's prices, a plan falls short of
/// the bound by at least what its routes give up; so only steps that give up no more than the gap enter the program.
/// </summary>
internal sealed class IntegerProgram : IDisposable
{
    private const int MostVariables = 40_000;

    private readonly PlanningProblem problem;
    private readonly Solver solver = Solver.CreateSolver("SCIP");
    private readonly Dictionary<(int Site, int Lead), List<(Variable Units, bool InService)>> parked = [];
    private readonly List<Group> groups = [];
    private readonly double perValue;

    private IntegerProgram(PlanningProblem problem) => (this.problem, perValue) = (problem, 1e6 / problem.Scale);

    /// <summary>The best routes and a bound on all others, or null if there are none, or the program is too large or too slow.</summary>
    public static (Route[] Routes, double Bound)? Solve(PlanningProblem problem, double[] prices, double gap, TimeSpan timeLimit)
    {
        using var program = new IntegerProgram(problem);
        var search = new RouteSearch(problem);
        foreach (var alike in problem.Units.Index().GroupBy(entry => entry.Item.IsFree ? -1 : entry.Index, entry => entry.Index))
        {
            if (!program.AddGroup([.. alike], search.Sweep(prices, problem.Units[alike.First()]), gap + (1e-7 * problem.Scale)))
                return null;
        }
        program.AddSites();
        return program.Run(timeLimit);
    }

    public void Dispose() => solver.Dispose();

    /// <summary>Adds the flow of some interchangeable units, node by node in the order of time.</summary>
    private bool AddGroup(int[] members, RouteSearch search, double allowance)
    {
        var (group, rules) = (new Group(members, []), problem.Units[members[0]]);
        var balances = new Dictionary<(int Site, int Lead), (Constraint Balance, double GivenUp)>();
        var pending = new PriorityQueue<(int Site, int Lead), (int, int)>();
        Constraint Reach(int site, int lead, double givenUp)
        {
            if (!balances.TryGetValue((site, lead), out var node))
            {
                node = (solver.MakeConstraint(0, 0), givenUp);
                pending.Enqueue((site, lead), (lead, site));
            }
            return (balances[(site, lead)] = (node.Balance, Math.Min(node.GivenUp, givenUp))).Item1;
        }

        if (members.Any(unit => search.ValueFor(problem.Units[unit]) == RouteSearch.Forbidden))
            return false;
        foreach (
            var ((site, lead), count) in members
                .Select(unit => problem.Units[unit])
                .Where(unit => unit.Lead < problem.Length)
                .CountBy(unit => (unit.Site, unit.Lead))
        )
            Reach(site, lead, 0).SetBounds(count, count);

        while (pending.TryDequeue(out var at, out _) && solver.NumVariables() <= MostVariables)
        {
            var (balance, givenUp) = balances[at];
            var best = at.Lead == 0 ? search.ValueFor(rules with { Site = at.Site, Lead = 0 }) : search.ToGo(at.Site, at.Lead);
            var steps = group.Steps[at] = [];
            foreach (var (to, arrival, gain, move) in Choices(at.Site, at.Lead, search, rules))
            {
                var lost = givenUp + best - gain - search.ToGo(to, arrival);
                if (!double.IsFinite(lost) || lost > allowance)
                    continue;
                var units = solver.MakeIntVar(0, members.Length, "");
                steps.Add((units, move));
                balance.SetCoefficient(units, 1);
                if (arrival < problem.Length)
                    Reach(to, arrival, lost).SetCoefficient(units, -1);
                if (move is null)
                    (parked.GetValueOrDefault(at) ?? (parked[at] = [])).Add((units, !rules.IsOutOfService(at.Lead)));
                else
                    solver.Objective().SetCoefficient(units, (gain * perValue) - 1e-3);
            }
        }
        groups.Add(group);
        return solver.NumVariables() <= MostVariables;
    }

    private IEnumerable<(int To, int Arrival, double Gain, Move? Move)> Choices(int site, int lead, RouteSearch search, UnitStart rules)
    {
        if (rules.MayStay(site, lead))
            yield return (site, lead + 1, search.StayReward(site, lead), null);
        for (int to = 0, last = search.LastArrival(lead); to < problem.SiteCount; to++)
        {
            if (problem.MoveAt(lead, site, to) is { } move && move.Arrival <= last && (lead > 0 || rules.MayOpen?.Invoke(to) != false))
                yield return (to, move.Arrival, -problem.Cost(move), move);
        }
    }

    /// <summary>The k-th unit's gain counts only if the units before it count too.</summary>
    private void AddSites()
    {
        foreach (var ((site, lead), stays) in parked)
        {
            Constraint bays = solver.MakeConstraint(0, Math.Min(problem.Units.Length, problem.Scenario.Sites[site].Bays)),
                enough = solver.MakeConstraint(0, double.PositiveInfinity);
            foreach (var (units, inService) in stays)
            {
                bays.SetCoefficient(units, 1);
                enough.SetCoefficient(units, inService ? 1 : 0);
            }

            Variable? previous = null;
            for (var k = 1; problem.Weight(lead) > 0 && k < problem.Gains.Ladder(site, lead).Length; k++)
            {
                var counts = solver.MakeBoolVar("");
                solver.Objective().SetCoefficient(counts, (problem.Gain(site, lead, k) - problem.Gain(site, lead, k - 1)) * perValue);
                enough.SetCoefficient(counts, -1);
                if (previous is not null)
                    solver.Add(counts <= previous);
                previous = counts;
            }
        }
    }

    private (Route[], double)? Run(TimeSpan timeLimit)
    {
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 1e-9);
        solver.Objective().SetMaximization();
        solver.SetTimeLimit(Math.Max(1, (long)timeLimit.TotalMilliseconds));
        if (solver.Solve(parameters) is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
            return null;

        var routes = new Route[problem.Units.Length];
        foreach (var group in groups)
        {
            // Each list holds one entry for each unit that takes the step, with staying first.
            var taken = group.Steps.ToDictionary(
                node => node.Key,
                node => new Queue<Move?>(
                    node.Value.SelectMany(step => Enumerable.Repeat(step.Move, (int)Math.Round(step.Units.SolutionValue())))
                )
            );
            foreach (var unit in group.Members)
                routes[unit] = Follow(problem.Units[unit], taken);
        }
        return (routes, (solver.Objective().BestBound() + (1e-3 * routes.Sum(route => route.Moves.Length))) / perValue);
    }

    private Route Follow(UnitStart unit, Dictionary<(int, int), Queue<Move?>> taken)
    {
        var moves = ImmutableArray.CreateBuilder<Move>();
        for (var (site, lead) = (unit.Site, unit.Lead); lead < problem.Length;)
        {
            var move = taken[(site, lead)].Dequeue();
            if (move is not null)
                moves.Add(move.Value);
            (site, lead) = (move?.To ?? site, move?.Arrival ?? lead + 1);
        }
        return new(moves.ToImmutable());
    }

    private sealed record Group(int[] Members, Dictionary<(int Site, int Lead), List<(Variable Units, Move? Move)>> Steps);
}
