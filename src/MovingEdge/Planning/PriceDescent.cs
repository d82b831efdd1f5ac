namespace MovingEdge.Planning;

/// <summary>
/// Lowers the bound by subgradient steps (Polyak's, with momentum): a price falls where more units come than the site wants, and rises
/// where fewer do. On the way it offers each held unit the route that it prefers at the best prices.
/// </summary>
internal sealed class PriceDescent(PlanningProblem problem, Pricing pricing, double[] start)
{
    private const int StepsPerRound = 20,
        MostRounds = 20;
    private const double Momentum = 0.7,
        LeastBoldness = 0.01;

    // Below the first, the integer program is quicker. The second caps the nodes that all sweeps visit.
    private const int FewestNodes = 200,
        Budget = 5_000_000;

    private readonly HashSet<string> tried = [];
    private readonly HashSet<Move> moves = [];
    private double[] current = start,
        direction = [];
    private Route[] preferred = [];
    private double boldness = 1;
    private int rounds;

    /// <summary>The best prices so far, and the bound that they prove.</summary>
    public double[] Prices { get; private set; } = start;

    public double Bound { get; private set; } = double.PositiveInfinity;

    /// <summary>Every move that a unit has preferred at some prices.</summary>
    public IEnumerable<Move> Moves => moves;

    /// <summary>Takes a round of steps toward a gain that is known to be possible. False once there are none left to take.</summary>
    public bool Advance(double gain)
    {
        var sweeps = 1L + problem.Units.Count(unit => unit.IsBound);
        var allowed =
            sweeps == 1 || problem.Nodes < FewestNodes ? 0 : Math.Min(MostRounds, Budget / (sweeps * StepsPerRound * problem.Nodes));
        if (++rounds > allowed || boldness < LeastBoldness)
            return false;

        var before = Bound;
        for (var step = 0; step < StepsPerRound; step++)
        {
            var routes = new Route[problem.Units.Length];
            var bound = pricing.Bound(current, routes);
            moves.UnionWith(routes.SelectMany(route => route.Moves));
            if (bound < Bound)
                (Prices, Bound, preferred) = (current, bound, routes);
            Step(Occupancy.Of(problem, routes), boldness * (bound - gain));
        }
        if (before - Bound < 0.1 * (Bound - gain))
            (current, boldness) = (Prices, boldness / 2);
        return true;
    }

    /// <summary>A plan with held units on their preferred routes where the bays allow it, or null if that has been offered before.</summary>
    public Route[]? Rerouted(Route[] plan)
    {
        var (routes, occupancy) = (plan.ToArray(), Occupancy.Of(problem, plan));
        foreach (var (i, unit) in problem.Units.Index().Where(entry => entry.Item.IsBound))
            routes[i] = occupancy.Exchange(unit, routes[i], preferred[i]);
        return tried.Add(string.Join('|', routes.Where((_, i) => problem.Units[i].IsBound).Select(route => string.Concat(route.Moves))))
            ? routes
            : null;
    }

    private void Step(Occupancy chosen, double decrease)
    {
        direction = direction.Length == 0 ? new double[problem.Nodes] : direction;
        var squares = 0.0;
        for (var node = 0; node < direction.Length; node++)
        {
            // A site is indifferent to units that gain exactly their price.
            var (come, price) = (chosen.InService(node % problem.SiteCount, node / problem.SiteCount), current[node]);
            var wanted =
                come == 0 && price >= pricing.Opening[node]
                    ? 0
                    : Math.Clamp(come, pricing.Wanted(node, price).Units, pricing.Wanted(node, Math.BitDecrement(price)).Units);
            direction[node] = (Momentum * direction[node]) + come - wanted;
            squares += Stride(node) * direction[node] * direction[node];
        }

        var length = squares > 0 ? decrease / squares : 0;
        current =
        [
            .. current.Select(
                (price, node) =>
                    Math.Min(
                        pricing.Opening[node],
                        Math.Max(Floor(node % problem.SiteCount), price - (length * Stride(node) * direction[node]))
                    )
            ),
        ];
    }

    /// <summary>Prices are discounted, and so are their steps. Leads that weigh nothing still have bays to price.</summary>
    private double Stride(int node) => problem.Weight(node / problem.SiteCount) is > 0 and var weight ? weight : 0.1;

    /// <summary>Only a site whose bays can fill charges for them.</summary>
    private double Floor(int site) => problem.Scenario.Sites[site].Bays < problem.Units.Length ? double.NegativeInfinity : 0;
}
