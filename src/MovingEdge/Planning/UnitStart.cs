namespace MovingEdge.Planning;

/// <summary>A unit as a planner sees it.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Site">The index of its site, or of its destination.</param>
/// <param name="Lead">When it is there: 0 unless it is under way.</param>
public sealed record UnitStart(string Name, int Site, int Lead)
{
    /// <summary>The lead of a pin that waits for a unit which cannot leave: past any plan.</summary>
    internal const int Never = 1_000_000;

    private const int Nowhere = -1;

    /// <summary>The lead from which no pin or outage binds it.</summary>
    internal int Release => Math.Max(Lead, Holds.Length);

    /// <summary>Whether a pin or an outage binds it once it is there.</summary>
    internal bool IsBound => Release > Lead;

    /// <summary>Whether it is just like any other unit at its site.</summary>
    internal bool IsFree => Holds.Length == 0 && MayOpen is null;

    /// <summary>Limits the first order, by the site that it names. For dispatchers' refusals and for "what if" questions.</summary>
    internal Func<int, bool>? MayOpen { get; init; }

    private (int Pin, bool IsOut)[] Holds { get; init; } = [];

    /// <summary>The site at which it must be parked at a lead, if any.</summary>
    public int? PinnedTo(int lead) => lead < Holds.Length && Holds[lead].Pin != Nowhere ? Holds[lead].Pin : null;

    /// <summary>Whether it can neither serve nor move at a lead.</summary>
    public bool IsOutOfService(int lead) => lead < Holds.Length && Holds[lead].IsOut;

    internal static UnitStart Of(Unit unit, Scenario scenario, MoveTable moves, Step now, int length)
    {
        var timeline = scenario.Timeline;
        var start = Unbound(unit, scenario, now);
        if (unit.Pins.IsEmpty && unit.Outages.IsEmpty)
            return start;

        IEnumerable<int> Leads(int from, Instant? until) =>
            new Step(Math.Max(0, from))
                .Until(new(Math.Min(length, until is { } end ? timeline.FirstStepFrom(end) - now : length)))
                .Select(step => step.Index);

        var holds = Enumerable.Repeat((Pin: Nowhere, IsOut: false), length).ToArray();
        foreach (
            var lead in unit.Outages.SelectMany(outage => Leads(outage.From is { } from ? timeline.StepAt(from) - now : 0, outage.Until))
        )
            holds[lead].IsOut = lead >= start.Lead;
        foreach (var pin in unit.Pins)
        {
            var site = scenario.Sites.Require(pin.Site, $"The pin of unit '{unit.Name}'");
            foreach (var lead in Leads(FirstLead(pin, unit, scenario, moves, now), pin.Until))
                holds[lead].Pin = site;
        }
        return start with { Holds = holds[..(Array.FindLastIndex(holds, hold => hold != (Nowhere, false)) + 1)] };
    }

    internal static UnitStart Unbound(Unit unit, Scenario scenario, Step now) =>
        new(
            unit.Name,
            scenario.Sites.IndexOf(unit.Site) is >= 0 and var site ? site : scenario.Sites.Require(unit.Site, $"Unit '{unit.Name}'"),
            unit.Arrives is { } arrives ? Math.Max(0, scenario.Timeline.FirstStepFrom(arrives) - now) : 0
        );

    /// <summary>The lead at which a pin starts. Without a start of its own, that is the unit's earliest arrival by a direct move.</summary>
    internal static int FirstLead(Pin pin, Unit unit, Scenario scenario, MoveTable moves, Step now)
    {
        var timeline = scenario.Timeline;
        if (pin.From is { } from)
            return timeline.StepAt(from) - now;
        var (start, site) = (Unbound(unit, scenario, now), scenario.Sites.Require(pin.Site, $"The pin of unit '{unit.Name}'"));
        var steps = moves[start.Site, site];
        if (steps == MoveTable.Unreachable)
            return start.Lead;

        bool MayLeave(int lead) =>
            scenario.Fleet.MayDepartAt(timeline, now + lead)
            && !unit.IsOutBetween(timeline.StartOf(now + lead), timeline.StartOf(now + lead + steps));
        return Enumerable.Range(start.Lead, 2 * timeline.StepsPerDay).FirstOrDefault(MayLeave, Never) + steps;
    }

    internal bool MayStay(int site, int lead) => (PinnedTo(lead) ?? site) == site && (lead > 0 || MayOpen is null || MayOpen(site));

    /// <summary>The first lead from the given one at which it must be parked, or <see cref="int.MaxValue"/>.</summary>
    internal int NextHold(int lead)
    {
        for (; lead < Holds.Length; lead++)
        {
            if (Holds[lead] != (Nowhere, false))
                return lead;
        }
        return int.MaxValue;
    }
}

/// <summary>Pins, outages and bays that cannot all hold.</summary>
internal sealed class RuleConflictException(string problem) : BadInputException(problem);
