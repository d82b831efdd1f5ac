namespace MovingEdge.Planning;

/// <summary>
/// One step's question to a planner: the paper's (P2). Sites are indexes, leads count steps from now, and every gain and cost is
/// discounted and measured against a unit that rests.
/// </summary>
public sealed class PlanningProblem
{
    private readonly double[] weights,
        weightBefore;
    private readonly bool[] mayDepart;
    private double? scale;

    internal PlanningProblem(
        Scenario scenario,
        MoveTable moves,
        Step now,
        Forecast forecast,
        GainTable gains,
        double[] weights,
        ImmutableArray<UnitStart> units
    )
    {
        (Scenario, Moves, Now, Forecast, Gains, Units, this.weights) = (scenario, moves, now, forecast, gains, units, weights);
        weightBefore = new double[weights.Length + 1];
        for (var lead = 0; lead < weights.Length; lead++)
            weightBefore[lead + 1] = weightBefore[lead] + weights[lead];
        mayDepart = [.. weights.Select((_, lead) => scenario.Fleet.MayDepartAt(scenario.Timeline, now + lead))];
        FavoursDirectMoves =
            scenario.Fleet.DriveTimes is null
            && scenario.Costs.Transit >= scenario.Costs.Idle
            && weights.Zip(weights.Skip(1)).SkipLast(1).All(pair => pair.Second <= pair.First);
    }

    /// <summary>The sites, with their bays, and the costs.</summary>
    public Scenario Scenario { get; }

    /// <summary>The step at lead 0.</summary>
    public Step Now { get; }

    /// <summary>Demand at each site and lead.</summary>
    public Forecast Forecast { get; }

    /// <summary>The units to route.</summary>
    public ImmutableArray<UnitStart> Units { get; }

    /// <summary>The number of leads. Every move must arrive before it.</summary>
    public int Length => weights.Length;

    internal MoveTable Moves { get; }

    internal GainTable Gains { get; }

    /// <summary>Whether driving straight, and as late as possible, is never slower or dearer than going early or by way of another site.</summary>
    internal bool FavoursDirectMoves { get; }

    internal int SiteCount => Forecast.SiteCount;

    /// <summary>The sites at each lead, which arrays index by <see cref="Node"/>.</summary>
    internal int Nodes => SiteCount * Length;

    /// <summary>The largest single gain or cost, against which rounding is judged.</summary>
    internal double Scale =>
        scale ??= Math.Max(
            1e-9
                + Scenario.Costs.Move
                + (Math.Abs(Scenario.Costs.Transit - Scenario.Costs.Idle) * Math.Min(weightBefore[^1], Moves.Longest * weights.Max())),
            Enumerable.Range(0, Nodes).Max(node => Gain(node % SiteCount, node / SiteCount, Units.Length))
        );

    /// <summary>What the whole fleet would cost if it only rested.</summary>
    internal double RestingCost =>
        Units
            .Select(unit => weightBefore[Math.Min(unit.Lead, Length)])
            .Sum(underWay => (Scenario.Costs.Transit * underWay) + (Scenario.Costs.Idle * (weightBefore[^1] - underWay)));

    /// <summary>What so many units in service gain by being parked at a site.</summary>
    public double Gain(int site, int lead, int units)
    {
        if (units == 0 || weights[lead] == 0)
            return 0;
        var ladder = Gains.Ladder(site, lead);
        return weights[lead] * ladder[Math.Min(units, ladder.Length - 1)];
    }

    /// <summary>The move that would start at a lead, or null if the hour, the roads or the plan's end forbid it.</summary>
    public Move? MoveAt(int lead, int from, int to) =>
        Moves[from, to] is var steps && lead + steps < Length && mayDepart[lead] ? new(lead, from, to, steps) : null;

    /// <summary>What a move costs.</summary>
    public double Cost(Move move) => Cost(move.Lead, move.Steps);

    internal double Cost(int lead, int steps) =>
        ((Scenario.Costs.Transit - Scenario.Costs.Idle) * (weightBefore[lead + steps] - weightBefore[lead]))
        + (Scenario.Costs.Move * weights[lead]);

    internal int Node(int site, int lead) => (lead * SiteCount) + site;

    internal bool MayDepart(int lead) => mayDepart[lead];

    internal double Weight(int lead) => weights[lead];

    /// <summary>The gain of a whole schedule.</summary>
    internal double ValueOf(IReadOnlyList<Route> routes)
    {
        var serving = Units
            .Zip(routes)
            .SelectMany(pair => pair.Second.Stays(pair.First, Length).Where(stay => !pair.First.IsOutOfService(stay.Lead)));
        return serving.CountBy(stay => stay).Sum(entry => Gain(entry.Key.Site, entry.Key.Lead, entry.Value))
            - routes.Sum(route => route.Moves.Sum(Cost));
    }

    /// <summary>The same problem with one unit's first order limited further.</summary>
    internal PlanningProblem Limiting(int unit, Func<int, bool> mayOpen)
    {
        var before = Units[unit].MayOpen;
        var limited = Units[unit] with { MayOpen = site => mayOpen(site) && (before is null || before(site)) };
        return new(Scenario, Moves, Now, Forecast, Gains, weights, Units.SetItem(unit, limited)) { scale = scale };
    }
}
