namespace MovingEdge.Policies;

/// <summary>What the actor-critic sees and may do. Each unit acts for itself, with one shared network.</summary>
internal sealed class AgentView(Scenario scenario, int horizon)
{
    private const int Hidden = 16;

    private readonly int sites = scenario.Sites.Count;

    public MoveTable Moves { get; } = new(scenario);

    /// <summary>Actions below this drive to that site. This one serves, and the next rests.</summary>
    public int Serve => sites;

    public int[] Shape => [(2 * sites * horizon) + (2 * sites) + 1, Hidden, sites + 2];

    /// <summary>The same μ and σ as <c>sp</c> has, as shares of each site's own capacity.</summary>
    public float[] Outlook(Forecast forecast)
    {
        var outlook = new float[2 * sites * horizon];
        foreach (var site in scenario.Sites.WithDemand)
        {
            // Leads say much the same, so together they weigh about as much as one other input.
            var (capacity, weight) = (Math.Max(1e-9, scenario.Sites[site].Capacity(0)), 1 / Math.Sqrt(horizon));
            for (var (lead, at) = (0, 2 * site * horizon); lead < horizon; lead++, at += 2)
            {
                outlook[at] = (float)(weight * Math.Clamp(3 * ((forecast[site, lead].Mean / capacity) - 0.6), -0.5, 2));
                outlook[at + 1] = (float)(weight * Math.Min(1, forecast[site, lead].Std / capacity));
            }
        }
        return outlook;
    }

    /// <summary>The outlook, the unit's own site, the other units' sites, and how long it is still under way.</summary>
    public float[] State(float[] outlook, IReadOnlyList<(int Site, int Lead)> fleet, int unit)
    {
        var state = new float[Shape[0]];
        outlook.CopyTo(state, 0);
        for (var other = 0; other < fleet.Count; other++)
            state[outlook.Length + (other == unit ? 0 : sites) + fleet[other].Site]++;
        state[^1] = (float)fleet[unit].Lead / Math.Max(1, Moves.Longest);
        return state;
    }

    /// <summary>No unit drives to a site that another has. Two that share a site each see no reward in staying, and learn to leave together.</summary>
    public bool[] Allowed(IReadOnlyList<(int Site, int Lead)> fleet, int unit, Step now)
    {
        var allowed = new bool[sites + 2];
        for (var (to, mayDepart) = (0, scenario.Fleet.MayDepartAt(scenario.Timeline, now)); mayDepart && to < sites; to++)
            allowed[to] = Moves[fleet[unit].Site, to] != MoveTable.Unreachable;
        foreach (var (taken, _) in fleet)
            allowed[taken] = false;
        allowed[Serve] = allowed[Serve + 1] = true;
        return allowed;
    }

    /// <summary>Asks each unit in turn, so that each sees where the ones before it are going. A unit in transit has no action: −1.</summary>
    public int[] Act(
        float[] outlook,
        (int Site, int Lead)[] fleet,
        Step now,
        Func<float[], bool[], int> choose,
        List<Neural.Experience>? seen = null
    ) =>
        [
            .. Enumerable
                .Range(0, fleet.Length)
                .Select(unit =>
                {
                    var (state, allowed) = (State(outlook, fleet, unit), Allowed(fleet, unit, now));
                    var action = fleet[unit].Lead > 0 ? -1 : choose(state, allowed);
                    if (action >= 0 && action < Serve)
                        fleet[unit] = (action, Moves[fleet[unit].Site, action]);
                    seen?.Add(new(state, allowed, action));
                    return action;
                }),
        ];
}
