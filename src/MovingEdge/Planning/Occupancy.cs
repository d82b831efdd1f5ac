namespace MovingEdge.Planning;

/// <summary>How many units some routes park at each site and lead.</summary>
internal sealed class Occupancy(PlanningProblem problem)
{
    private readonly int[] parked = new int[problem.Nodes],
        inService = new int[problem.Nodes];

    public static Occupancy Of(PlanningProblem problem, IReadOnlyList<Route> routes)
    {
        var occupancy = new Occupancy(problem);
        foreach (var (unit, route) in problem.Units.Zip(routes))
            occupancy.Add(unit, route);
        return occupancy;
    }

    /// <summary>Adds a route, up to a lead; or with a count of −1, takes it away.</summary>
    public void Add(UnitStart unit, Route route, int count = 1, int until = int.MaxValue)
    {
        foreach (var (site, lead) in route.Stays(unit, problem.Length).TakeWhile(stay => stay.Lead < until))
        {
            parked[problem.Node(site, lead)] += count;
            inService[problem.Node(site, lead)] += unit.IsOutOfService(lead) ? 0 : count;
        }
    }

    public int InService(int site, int lead) => inService[problem.Node(site, lead)];

    public int FreeBays(int site, int lead) => problem.Scenario.Sites[site].Bays - parked[problem.Node(site, lead)];

    /// <summary>What one more unit would gain beside the <paramref name="counted"/> ones, the paper's ΔS, if a bay is free.</summary>
    public double Reward(int site, int lead, Occupancy counted) =>
        FreeBays(site, lead) > 0
            ? problem.Gain(site, lead, counted.InService(site, lead) + 1) - problem.Gain(site, lead, counted.InService(site, lead))
            : RouteSearch.Forbidden;

    /// <summary>What a further route would gain beside these ones, less the cost of its moves.</summary>
    public double GainOf(UnitStart unit, Route route) =>
        route.Stays(unit, problem.Length).Where(stay => !unit.IsOutOfService(stay.Lead)).Sum(stay => Reward(stay.Site, stay.Lead, this))
        - route.Moves.Sum(problem.Cost);

    /// <summary>Puts a wish in the place of a unit's route if the rules admit it, and returns the route that stands.</summary>
    public Route Exchange(UnitStart unit, Route route, Route wish)
    {
        Add(unit, route, -1);
        route = Admits(unit, wish) ? wish : route;
        Add(unit, route);
        return route;
    }

    /// <summary>Whether a further route keeps its unit's rules and finds a bay wherever it parks.</summary>
    public bool Admits(UnitStart unit, Route route)
    {
        var (site, lead) = (unit.Site, unit.Lead);
        foreach (var move in route.Moves)
        {
            var isPossible = move.Lead >= lead && (uint)move.To < problem.SiteCount && problem.MoveAt(move.Lead, site, move.To) == move;
            if (!isPossible || move.Arrival > unit.NextHold(move.Lead) || (move.Lead == 0 && unit.MayOpen?.Invoke(move.To) == false))
                return false;
            (site, lead) = (move.To, move.Arrival);
        }
        return Enumerable.Range(0, Math.Min(unit.Lead, problem.Length)).All(underWay => unit.PinnedTo(underWay) is null)
            && route.Stays(unit, problem.Length).All(stay => unit.MayStay(stay.Site, stay.Lead) && FreeBays(stay.Site, stay.Lead) > 0);
    }

    /// <summary>Whether a whole schedule keeps every rule.</summary>
    public static bool Allows(PlanningProblem problem, IReadOnlyList<Route> routes)
    {
        var occupancy = new Occupancy(problem);
        foreach (var (unit, route) in problem.Units.Zip(routes))
        {
            if (!occupancy.Admits(unit, route))
                return false;
            occupancy.Add(unit, route);
        }
        return routes.Count == problem.Units.Length;
    }
}
