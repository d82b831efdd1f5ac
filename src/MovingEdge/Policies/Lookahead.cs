namespace MovingEdge.Policies;

/// <summary>Frames a step's planning problem: how far it reaches, and what each lead weighs.</summary>
internal sealed class Lookahead
{
    // Weights fall to a quarter over the leads that count, the longest round trip or four hours, whichever is longest.
    private const double LastWeight = 0.25,
        FewestHoursToFade = 4;

    private readonly Scenario scenario;
    private readonly Policy policy;
    private readonly MoveTable moves;
    private readonly double fading;
    private readonly int mostLeads;

    public Lookahead(Scenario scenario, Policy policy, MoveTable moves)
    {
        (this.scenario, this.policy, this.moves) = (scenario, policy, moves);
        Horizon = scenario.HorizonSteps(moves);
        mostLeads = Math.Max(Horizon, Math.Min(3 * scenario.LongestHorizon, 2 * Limits.PlanNodes / scenario.Sites.Count));
        fading = Math.Max(Math.Min(2 * moves.Longest, mostLeads), FewestHoursToFade / scenario.Timeline.StepLength.TotalHours);
        if (policy.Discount is not (null or (> 0 and <= 1)))
            throw new BadInputException($"policy.discount: found {policy.Discount}, expected a factor above 0 and at most 1.");
    }

    public int Horizon { get; }

    public PlanningProblem Frame(
        Step now,
        Forecast forecast,
        FleetState fleet,
        IReadOnlyList<(string Unit, string Site)> refused,
        int shortest
    )
    {
        FleetRules.Check(fleet, scenario, moves, now);
        var valued = policy.ValuesHorizonEnd ? Covering(now, Math.Max(Horizon, moves.Longest + 1), EventLeads(now)) : Horizon;
        var length = Math.Max(shortest, Covering(now, valued, RuleLeads(fleet, now)));
        var discount = policy.Discount ?? Math.Pow(LastWeight, 1 / Math.Max(fading, valued));
        double[] weights = [.. Enumerable.Range(0, length).Select(lead => lead < valued ? Math.Pow(discount, lead) : 0)];
        if (policy.ValuesHorizonEnd)
            weights[valued - 1] *= 1 + Math.Max(Horizon / 4.0, moves.Longest);

        UnitStart Start(Unit unit)
        {
            var start = UnitStart.Of(unit, scenario, moves, now, length);
            int[] barred =
            [
                .. refused
                    .Where(move => move.Unit == unit.Name)
                    .Select(move => scenario.Sites.IndexOf(move.Site))
                    .Where(site => site != start.Site),
            ];
            return barred.Length == 0 ? start : start with { MayOpen = site => !barred.Contains(site) };
        }

        forecast = forecast.Resized(length).With(scenario, now);
        return new(
            scenario,
            moves,
            now,
            forecast,
            new(scenario, forecast, policy.Risk, fleet.Units.Length),
            weights,
            [.. fleet.Units.Select(Start)]
        );
    }

    /// <summary>A length that takes in those of the leads for which a unit might have to leave within it.</summary>
    private int Covering(Step now, int length, IEnumerable<(int Lead, int Slack)> leads)
    {
        // The time for two moves, each of which may have to wait for closed hours to end.
        int Arrival(int lead) =>
            Enumerable
                .Range(lead, scenario.Timeline.StepsPerDay)
                .FirstOrDefault(start => scenario.Fleet.MayDepartAt(scenario.Timeline, now + start), lead) + moves.Longest;
        var reach = Arrival(Arrival(length));
        return Math.Min(
            mostLeads,
            leads.Where(entry => entry.Lead - entry.Slack < reach).Select(entry => entry.Lead + 1).Append(length).Max()
        );
    }

    /// <summary>Events that the horizon alone would show too late.</summary>
    private IEnumerable<(int, int)> EventLeads(Step now) =>
        Horizon > 2 * moves.Longest && scenario.Fleet.NoMoveHours.IsEmpty
            ? []
            : scenario.Events.Select(known => (known.Steps(scenario.Timeline).First - now, 0));

    /// <summary>When pins start, allowing for outages on the way; and where bays are few, time for another unit to make room.</summary>
    private IEnumerable<(int, int)> RuleLeads(FleetState fleet, Step now)
    {
        var timeline = scenario.Timeline;
        int Eviction(string site) => scenario.Sites[scenario.Sites.IndexOf(site)].Bays < fleet.Units.Length ? moves.Longest : 0;
        foreach (var unit in fleet.Units)
        {
            if (UnitStart.Unbound(unit, scenario, now) is var start && Eviction(unit.Site) > 0)
                yield return (start.Lead + moves.Longest, moves.Longest);
            var lost = unit.Outages.Sum(outage =>
                outage.Until is { } until
                    ? Math.Min(mostLeads, timeline.StepsIn(until - (outage.From ?? timeline.StartOf(now))))
                    : mostLeads
            );
            foreach (var pin in unit.Pins)
                yield return (
                    UnitStart.FirstLead(pin, unit, scenario, moves, now) + Eviction(pin.Site),
                    Math.Min(lost, mostLeads) + Eviction(pin.Site)
                );
        }
    }
}
