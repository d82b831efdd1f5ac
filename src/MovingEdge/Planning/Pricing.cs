namespace MovingEdge.Planning;

/// <summary>
/// Bounds the fleet's gain by Lagrangian duality. Let each site pay a price λ for each parked unit and lead. Whatever the prices,
/// no plan gains more than Σ sites max(gain(n) − λn) + Σ units (the best route at those prices).
/// </summary>
internal sealed class Pricing
{
    private readonly PlanningProblem problem;
    private readonly RouteSearch search;
    private readonly Occupancy broken;
    private readonly double tolerance;

    public Pricing(PlanningProblem problem)
    {
        (this.problem, search, broken, tolerance) = (problem, new(problem), new(problem), 4e-9 * problem.Scale);

        // A unit that starts out of service is sure to take a bay until it is back.
        foreach (var unit in problem.Units)
            broken.Add(unit, Route.Stay, until: Enumerable.Range(unit.Lead, problem.Length + 1).First(lead => !unit.IsOutOfService(lead)));
        Opening =
        [
            .. Enumerable
                .Range(0, problem.Nodes)
                .Select(node => Math.DivRem(node, problem.SiteCount))
                .Select(node => OpeningPrice(node.Remainder, node.Quotient)),
        ];
    }

    /// <summary>The least prices at which no site wants a unit.</summary>
    public double[] Opening { get; }

    /// <summary>The prices that make a flow optimal on its own network.</summary>
    public double[] From(Flow flow)
    {
        var (prices, occupancy) = ((double[])Opening.Clone(), Occupancy.Of(problem, flow.Routes));
        foreach (var site in flow.Sites.Where(site => problem.Scenario.Sites[site].Bays > 0))
        {
            for (var lead = 0; lead < problem.Length; lead++)
            {
                var (held, room) = (flow.Fixed.InService(site, lead), flow.Fixed.FreeBays(site, lead));
                var difference = flow.Potential(site, lead) - flow.Potential(site, lead + 1);
                prices[problem.Node(site, lead)] =
                    occupancy.InService(site, lead) > held ? difference
                    : room > 0 ? Envelope.First(problem, site, lead, held, room).Slope
                    : Math.Min(0, difference);
            }
        }
        return prices;
    }

    /// <param name="prices">By node.</param>
    /// <param name="chosen">Takes each unit's best route at those prices.</param>
    public double Bound(double[] prices, Route[]? chosen = null)
    {
        var bound = 0.0;
        for (var node = 0; node < prices.Length; node++)
        {
            if (prices[node] < Opening[node])
                bound += Wanted(node, prices[node]).Surplus;
        }

        // Units that nothing binds share the last sweep.
        foreach (
            var alike in problem.Units.Index().GroupBy(entry => entry.Item.IsBound ? entry.Index : int.MaxValue).OrderBy(group => group.Key)
        )
        {
            search.Sweep(prices, alike.First().Item);
            foreach (var (i, unit) in alike)
            {
                bound += search.ValueFor(unit);
                chosen?[i] = search.RouteFor(unit);
            }
        }
        if (problem.Units.All(unit => unit.IsBound))
            search.Sweep(prices);
        return bound;
    }

    /// <summary>The n for which gain(n) − λn is largest, and that surplus.</summary>
    public (int Units, double Surplus) Wanted(int node, double price)
    {
        var ((lead, site), units, surplus) = (Math.DivRem(node, problem.SiteCount), 0, 0.0);
        foreach (var piece in Envelope.Of(problem, site, lead, 0, Room(site, lead)).TakeWhile(piece => piece.Slope > price))
            (units, surplus) = (units + piece.Units, surplus + (piece.Units * (piece.Slope - price)));
        return (units, surplus);
    }

    /// <summary>The moves on routes that would pay at the prices of the last <see cref="Bound"/>, and that the flow may lack.</summary>
    public IEnumerable<Move> PromisingMoves(Flow flow)
    {
        var moves = problem.Units.Where(unit => unit.Release == 0).SelectMany(unit => search.MovesFrom(unit.Site, 0, unit)).ToList();
        var (followed, inNetwork) = (new HashSet<Move>(moves), flow.Sites.ToHashSet());
        foreach (var site in flow.Sites)
        {
            for (var lead = 1; lead < problem.Length; lead++)
            {
                if (search.MovesNow(site, lead) && search.ToGo(site, lead) > flow.Potential(site, lead) + tolerance)
                    moves.AddRange(
                        search
                            .MovesFrom(site, lead)
                            .TakeWhile(move => (move.Lead == lead || !inNetwork.Contains(move.From)) && followed.Add(move))
                    );
            }
        }
        return moves;
    }

    private int Room(int site, int lead) => Math.Min(problem.Units.Length, broken.FreeBays(site, lead));

    private double OpeningPrice(int site, int lead) =>
        problem.Scenario.Sites[site].Bays == 0 ? RouteSearch.Forbidden : Envelope.First(problem, site, lead, 0, Room(site, lead)).Slope;
}
