namespace MovingEdge.Planning;

/// <summary>A solved flow. <paramref name="Potential"/> is what one more unit would add at a site and lead of the network.</summary>
internal sealed record Flow(Route[] Routes, Occupancy Fixed, IReadOnlyList<int> Sites, Func<int, int, double> Potential);

/// <summary>
/// The time-expanded graph over the moves found so far. Units are interchangeable, so their plan is one min-cost flow, with an arc
/// for each further unit at a site and lead. A held unit keeps its first route until it is released.
/// </summary>
internal sealed class FlowNetwork
{
    private readonly PlanningProblem problem;
    private readonly Occupancy held;
    private readonly (ImmutableArray<Move> Moves, int Site, int Lead)[] starts;
    private readonly Dictionary<int, int> columns = [];
    private readonly List<int> sites = [];
    private readonly List<Arc> arcs = [];
    private readonly HashSet<Move> known = [];
    private readonly double perValue;

    public FlowNetwork(PlanningProblem problem, Route[] routes)
    {
        (this.problem, held, perValue) = (problem, new(problem), SolvedFlow.LargestCost / problem.Scale);
        starts =
        [
            .. problem.Units.Zip(
                routes,
                (unit, route) =>
                {
                    held.Add(unit, route, until: unit.Release);
                    var moves = route.Moves.RemoveAll(move => move.Lead >= unit.Release);
                    return (moves, moves.IsEmpty ? unit.Site : moves[^1].To, Math.Min(unit.Release, problem.Length));
                }
            ),
        ];
        foreach (var (unit, start) in starts.Index())
        {
            var node = Node(start.Site, start.Lead);
            if (start.Lead > 0 || problem.Units[unit].MayStay(start.Site, 0))
                arcs.Add(new(Source(unit), node, 1, 0, -1, null));
        }
        Add(routes.SelectMany(route => route.Moves));
        Add(Reassignments(routes));
    }

    public IEnumerable<Move> Moves => known;

    private int Sink => problem.Units.Length;

    /// <summary>Adds moves, and says whether any was new.</summary>
    public bool Add(IEnumerable<Move> moves)
    {
        var before = arcs.Count;
        foreach (var move in moves.Where(known.Add))
        {
            // The extra 1 makes ties favour staying. First moves belong to one unit each, since their rules differ.
            var (to, cost) = (Node(move.To, move.Arrival), (long)Math.Round(problem.Cost(move) * perValue) + 1);
            if (move.Lead > 0)
            {
                var from = Node(move.From, move.Lead);
                arcs.Add(new(from, to, starts.Length, cost, move.Lead, move));
                continue;
            }
            for (var unit = 0; unit < starts.Length; unit++)
            {
                if (starts[unit].Lead == 0 && starts[unit].Site == move.From && problem.Units[unit].MayOpen?.Invoke(move.To) != false)
                    arcs.Add(new(Source(unit), to, 1, cost, -1, move));
            }
        }
        return arcs.Count > before;
    }

    public Flow Solve()
    {
        // The units' sources come first, then the sink.
        var solved = new SolvedFlow(arcs, Sink + 1 + (sites.Count * problem.Length), Sink, problem.Length);
        return new(Routes([.. solved.Flows]), held, [.. sites], (site, lead) => solved.Potentials[Node(site, lead)] / perValue);
    }

    private static int Source(int unit) => unit;

    /// <summary>Lets each free unit go straight to the sites that the routes use, nearest first. That is where unit-by-unit planning errs most.</summary>
    private IEnumerable<Move> Reassignments(Route[] routes)
    {
        int[] used =
        [
            .. routes.SelectMany(route => route.Moves).Select(move => move.To).Concat(starts.Select(start => start.Site)).Distinct(),
        ];
        return starts
            .Where(start => start.Lead < problem.Length)
            .SelectMany(start =>
                used.Select(to => problem.MoveAt(start.Lead, start.Site, to)).OfType<Move>().OrderBy(move => move.Steps).Take(100)
            );
    }

    private int Node(int site, int lead)
    {
        if (columns.TryAdd(site, sites.Count))
        {
            sites.Add(site);
            for (var at = 0; at < problem.Length; at++)
                AddStays(site, at);
        }
        return lead >= problem.Length ? Sink : Sink + 1 + (columns[site] * problem.Length) + lead;
    }

    private void AddStays(int site, int lead)
    {
        var (from, to) = (Node(site, lead), Node(site, lead + 1));

        // One more than the fleet, so that an arc fills only where the bays do.
        foreach (
            var (units, slope) in Envelope.Of(
                problem,
                site,
                lead,
                held.InService(site, lead),
                Math.Min(starts.Length + 1, held.FreeBays(site, lead))
            )
        )
            arcs.Add(new(from, to, units, -(long)Math.Round(slope * perValue), lead, null));
    }

    /// <summary>Follows each unit along the flow. Where units part, the first ones stay.</summary>
    private Route[] Routes(int[] flows)
    {
        var leaving = Enumerable
            .Range(0, arcs.Count)
            .Where(arc => flows[arc] > 0)
            .OrderBy(arc => arcs[arc].Move.HasValue)
            .ToLookup(arc => arcs[arc].Tail);
        return
        [
            .. starts.Select(
                (start, unit) =>
                {
                    var moves = start.Moves.ToBuilder();
                    for (var node = Source(unit); node != Sink; )
                    {
                        var arc = leaving[node].First(candidate => flows[candidate] > 0);
                        (flows[arc], node) = (flows[arc] - 1, arcs[arc].Head);
                        if (arcs[arc].Move is { } move)
                            moves.Add(move);
                    }
                    return new Route(moves.ToImmutable());
                }
            ),
        ];
    }
}
