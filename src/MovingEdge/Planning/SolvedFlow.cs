using Google.OrTools.Graph;

namespace MovingEdge.Planning;

/// <summary>An arc of the time-expanded graph. <paramref name="Lead"/> orders arcs in time.</summary>
internal readonly record struct Arc(int Tail, int Head, int Capacity, long Cost, int Lead, Move? Move);

/// <summary>The cheapest flow of one unit from each of the nodes below the sink's number to the sink, and its dual.</summary>
internal sealed class SolvedFlow
{
    /// <summary>Costs are whole numbers up to this. The solver multiplies them by the nodes and sums them along paths.</summary>
    public const long LargestCost = 1_000_000_000;

    // OR-Tools' cost scaling crawls on a graph many leads deep: over 12 s for a month that shortest paths solve in milliseconds.
    private const int DeepestForCostScaling = 150;

    private readonly List<Arc> arcs;
    private readonly int sink;
    private readonly int[] inTime,
        nextArc;

    // Worth less than any real route, for a node from which no unit could get away.
    private readonly long stuck;

    public SolvedFlow(List<Arc> arcs, int nodes, int sink, int depth)
    {
        (this.arcs, this.sink, stuck) = (arcs, sink, -2 * LargestCost * depth * (sink + 1L));
        (Flows, Potentials, nextArc, inTime) = (new int[arcs.Count], new long[nodes], new int[nodes], [.. Enumerable.Range(0, arcs.Count)]);
        Array.Sort([.. arcs.Select(arc => arc.Lead)], inTime);
        if (depth <= DeepestForCostScaling)
            ByCostScaling();
        else
            ByShortestPaths();
        FindPaths();
    }

    public int[] Flows { get; }

    /// <summary>The most that one more unit could gain from each node, counting the rerouting of others.</summary>
    public long[] Potentials { get; }

    private void ByCostScaling()
    {
        using var solver = new MinCostFlow(Potentials.Length, arcs.Count);
        foreach (var arc in arcs)
            solver.AddArcWithCapacityAndUnitCost(arc.Tail, arc.Head, arc.Capacity, arc.Cost);
        for (var source = 0; source < sink; source++)
            solver.SetNodeSupply(source, 1);
        solver.SetNodeSupply(sink, -sink);
        if (solver.Solve() is var status && status != MinCostFlowBase.Status.OPTIMAL)
            throw new InvalidOperationException($"The min-cost flow ended as {status}.");
        for (var arc = 0; arc < arcs.Count; arc++)
            Flows[arc] = (int)solver.Flow(arc);
    }

    private void ByShortestPaths()
    {
        for (var source = 0; source < sink; source++)
        {
            FindPaths();
            for (var node = source; node != sink;)
            {
                var (arc, isForward) = (nextArc[node] >= 0 ? nextArc[node] : ~nextArc[node], nextArc[node] >= 0);
                Flows[arc] += isForward ? 1 : -1;
                node = isForward ? arcs[arc].Head : arcs[arc].Tail;
            }
        }
    }

    /// <summary>The best path from each node to the sink through what the flow leaves, by Bellman–Ford in the order of time. ~arc runs backward.</summary>
    private void FindPaths()
    {
        var residual = new List<(int From, int To, long Gain, int Arc)>(arcs.Count + (arcs.Count / 4));
        for (var i = inTime.Length - 1; i >= 0; i--)
        {
            if (arcs[inTime[i]] is var arc && Flows[inTime[i]] < arc.Capacity)
                residual.Add((arc.Tail, arc.Head, -arc.Cost, inTime[i]));
        }
        residual.AddRange(inTime.Where(arc => Flows[arc] > 0).Select(arc => (arcs[arc].Head, arcs[arc].Tail, arcs[arc].Cost, ~arc)));

        Array.Fill(Potentials, stuck);
        Potentials[sink] = 0;
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var (from, to, gain, arc) in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(residual))
            {
                if (gain + Potentials[to] > Potentials[from] && from != sink)
                    (Potentials[from], nextArc[from], changed) = (gain + Potentials[to], arc, true);
            }
        }
    }
}
