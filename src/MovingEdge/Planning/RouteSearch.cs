namespace MovingEdge.Planning;

/// <summary>
/// The paper's shortest path through the time-expanded graph, as one sweep backward in time. No arc is stored: a site tries
/// destinations from the most valuable down, and stops once none left could beat its best. Ties favour staying.
/// </summary>
internal sealed class RouteSearch(PlanningProblem problem)
{
    public const double Forbidden = double.NegativeInfinity;

    private const int FewestSitesThreaded = 2_000;

    private readonly int sites = problem.SiteCount,
        length = problem.Length;
    private readonly double tie = 1e-11 * problem.Scale;
    private readonly double[] toGo = new double[problem.Nodes + problem.SiteCount];
    private readonly int[] next = new int[problem.Nodes];

    // Where direct moves are best, a unit that may wait where it is need only try the sites that it would stop and earn at.
    private readonly Ranking everywhere = new(problem),
        stops = new(problem);
    private readonly bool[] mayWait = new bool[problem.SiteCount];
    private readonly bool hasClosedHours = !Enumerable.Range(0, problem.Length).All(problem.MayDepart);
    private double[] rewards = [];
    private UnitStart? bound;

    /// <summary>Works out the best that a unit can still gain from every site and lead.</summary>
    /// <param name="stayRewards">By node: what parking there gains, or <see cref="Forbidden"/>.</param>
    /// <param name="unit">The unit whose pins and outages apply, if any.</param>
    public RouteSearch Sweep(double[] stayRewards, UnitStart? unit = null)
    {
        (rewards, bound) = (stayRewards, unit is { IsBound: true } ? unit : null);
        Array.Fill(mayWait, bound is null && problem.FavoursDirectMoves);
        for (var node = 0; node < rewards.Length; node++)
        {
            if (rewards[node] < 0)
                mayWait[node % sites] = false;
        }

        for (var lead = length - 1; lead > 0; lead--)
        {
            var (at, lastArrival) = (lead, LastArrival(lead));
            if (sites < FewestSitesThreaded)
                SweepSites(0, sites, lead, lastArrival);
            else
                Parallel.ForEach(
                    System.Collections.Concurrent.Partitioner.Create(0, sites),
                    range => SweepSites(range.Item1, range.Item2, at, lastArrival)
                );
            everywhere.Clear(lead);
            stops.Clear(lead);
            for (int site = 0, node = lead * sites; site < sites; site++, node++)
            {
                everywhere.Add(lead, site, toGo[node]);
                // Closed hours can force an early start, and then a detour is the way to reach a site just as its bay comes free.
                if (lead == length - 1 || (next[node] == site ? rewards[node] > 0 : hasClosedHours && !mayWait[next[node]]))
                    stops.Add(lead, site, toGo[node]);
            }
        }
        return this;
    }

    /// <summary>The value to go from a lead after the first.</summary>
    public double ToGo(int site, int lead) => lead >= length ? 0 : toGo[(lead * sites) + site];

    /// <summary>Whether the best thing to do at a lead after the first is to leave.</summary>
    public bool MovesNow(int site, int lead) => next[(lead * sites) + site] != site;

    /// <summary>The most that a unit can gain, or <see cref="Forbidden"/> if no route keeps its rules.</summary>
    public double ValueFor(UnitStart unit) =>
        unit.Lead == 0 ? Opening(unit).Value
        : Enumerable.Range(0, Math.Min(unit.Lead, length)).Any(lead => unit.PinnedTo(lead) is not null) ? Forbidden
        : ToGo(unit.Site, unit.Lead);

    public Route RouteFor(UnitStart unit) => new([.. MovesFrom(unit.Site, unit.Lead, unit)]);

    /// <summary>The best moves from a site and lead. The unit is needed at lead 0 only.</summary>
    public IEnumerable<Move> MovesFrom(int site, int lead, UnitStart? unit = null)
    {
        while (lead < length)
        {
            var to = lead == 0 ? Opening(unit!).Next : next[(lead * sites) + site];
            var steps = to == site ? 1 : problem.Moves[site, to];
            if (to != site)
                yield return new(lead, site, to, steps);
            (site, lead) = (to, lead + steps);
        }
    }

    /// <summary>What parking for one step gains under the sweep's rewards and rules.</summary>
    public double StayReward(int site, int lead)
    {
        var reward = rewards[(lead * sites) + site];
        return bound is null ? reward
            : (bound.PinnedTo(lead) ?? site) != site ? Forbidden
            : bound.IsOutOfService(lead) && reward != Forbidden ? 0
            : reward;
    }

    /// <summary>The latest arrival of a move that starts at a lead. It is not after that lead if none may start.</summary>
    public int LastArrival(int lead) => problem.MayDepart(lead) ? Math.Min(length - 1, bound?.NextHold(lead) ?? length) : lead;

    private (double Value, int Next) Opening(UnitStart unit) => Best(unit.Site, 0, LastArrival(0), unit.MayOpen);

    private void SweepSites(int from, int until, int lead, int lastArrival)
    {
        for (int site = from, node = (lead * sites) + from; site < until; site++, node++)
            (toGo[node], next[node]) = Best(site, lead, lastArrival, null);
    }

    private (double Value, int Next) Best(int site, int lead, int lastArrival, Func<int, bool>? mayOpen)
    {
        var mayLeaveLater = mayOpen is null && mayWait[site] && lead < lastArrival && problem.MayDepart(lead + 1);
        var (moves, candidates) = (problem.Moves, mayLeaveLater ? stops : everywhere);
        var (best, choice) = (
            mayOpen?.Invoke(site) == false ? Forbidden : StayReward(site, lead) + toGo[((lead + 1) * sites) + site],
            site
        );
        for (var steps = moves.Shortest; steps <= moves.Longest && lead + steps <= lastArrival; steps++)
        {
            var (cost, ring) = (problem.Cost(lead, steps), moves.RingAround(site, steps));
            foreach (var (worth, to) in candidates.At(lead + steps))
            {
                if (worth - cost <= best + tie)
                    break;

                if (ring.Holds(to) && mayOpen?.Invoke(to) != false)
                    (best, choice) = (worth - cost, to);
            }
        }
        return (best, choice);
    }
}
