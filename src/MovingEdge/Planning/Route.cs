namespace MovingEdge.Planning;

/// <summary>A drive between two sites, by their indexes.</summary>
/// <param name="Lead">The first step in transit, counted from the step being planned.</param>
/// <param name="From">Where it starts.</param>
/// <param name="To">Where it ends.</param>
/// <param name="Steps">The steps in transit.</param>
public readonly record struct Move(int Lead, int From, int To, int Steps)
{
    /// <summary>The first lead at which the unit can serve again.</summary>
    public int Arrival => Lead + Steps;
}

/// <summary>One unit's moves over a plan, in order. Between them it is parked, and serves whenever that pays.</summary>
/// <param name="Moves">Empty for a unit that stays.</param>
public sealed record Route(ImmutableArray<Move> Moves)
{
    /// <summary>No move at all.</summary>
    public static Route Stay { get; } = new([]);

    /// <summary>Decides whether the unit serves in the first step if it is parked then, whatever pays.</summary>
    public bool? Serves { get; init; }

    /// <summary>The move that starts now, if one does.</summary>
    internal Move? Opening => Moves is [{ Lead: 0 } first, ..] ? first : null;

    /// <summary>Every site and lead at which the unit is parked.</summary>
    internal IEnumerable<(int Site, int Lead)> Stays(UnitStart unit, int length)
    {
        var (site, lead) = (unit.Site, unit.Lead);
        foreach (var move in Moves)
        {
            for (; lead < move.Lead; lead++)
                yield return (site, lead);
            (site, lead) = (move.To, move.Arrival);
        }
        for (; lead < length; lead++)
            yield return (site, lead);
    }
}

/// <summary>A planner's answer.</summary>
/// <param name="Routes">One for each of the problem's units, in their order.</param>
public sealed record Schedule(ImmutableArray<Route> Routes)
{
    /// <summary>A gain that no schedule can exceed, if the planner proved one.</summary>
    public double? Bound { get; init; }
}

/// <summary>Chooses the fleet's routes. It never knows which forecaster or risk measure priced them.</summary>
public interface IPlanner
{
    /// <summary>Routes that keep every rule of the problem.</summary>
    Schedule Solve(PlanningProblem problem);
}

/// <summary>A planner that follows a rule instead of comparing gains, so the rule is the reason for its orders.</summary>
internal interface IRulePlanner : IPlanner
{
    string Rule { get; }
}
