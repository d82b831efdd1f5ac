namespace MovingEdge.Planning;

/// <summary>Faults in a fleet's state that show without planning, however far ahead they lie.</summary>
internal static class FleetRules
{
    public static void Check(FleetState fleet, Scenario scenario, MoveTable moves, Step now)
    {
        if (fleet.Units.Length > Limits.Units)
            throw new BadInputException($"The fleet has {fleet.Units.Length} units, and the limit is {Limits.Units}. Split the region.");
        if (fleet.Units.CountBy(unit => unit.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw new BadInputException($"Unit '{twice}' is listed twice. Give each unit its own name.");

        var timeline = scenario.Timeline;
        var pins = (
            from unit in fleet.Units
            from pin in unit.Pins
            let first = Math.Max(0, UnitStart.FirstLead(pin, unit, scenario, moves, now))
            select (unit.Name, pin.Site, First: first, End: pin.Until is { } until ? timeline.FirstStepFrom(until) - now : int.MaxValue)
        ).ToList();
        foreach (var own in pins.Where(pin => pin.End > 0).GroupBy(pin => pin.Name))
            CheckOwn([.. own.OrderBy(pin => pin.First)], lead => timeline.Local(now + lead));
        foreach (var atSite in pins.Where(pin => pin.First < UnitStart.Never).GroupBy(pin => pin.Site))
        {
            var bays = scenario.Sites[scenario.Sites.Require(atSite.Key, $"The pin of unit '{atSite.First().Name}'")].Bays;
            foreach (var lead in atSite.Select(pin => pin.First))
            {
                string[] rivals =
                [
                    .. atSite.Where(pin => pin.First <= lead && lead < pin.End).Select(pin => $"unit '{pin.Name}'").Distinct(),
                ];
                if (rivals.Length > bays)
                {
                    throw new RuleConflictException(
                        $"Site '{atSite.Key}' has {Wording.Count(bays, "bay")}, too few for the pins of {Wording.List(rivals)} at {timeline.Local(now + lead)}. Move or shorten a pin, or add a bay."
                    );
                }
            }
        }
    }

    private static void CheckOwn((string Name, string Site, int First, int End)[] pins, Func<int, string> time)
    {
        var longest = pins[0];
        foreach (var pin in pins)
        {
            if (pin.First >= pin.End)
                throw new RuleConflictException(
                    $"Unit '{pin.Name}' cannot get to '{pin.Site}' before its pin there ends at {time(pin.End)}. End the pin later, or pin another unit."
                );
            if (pin.Site != longest.Site && pin.First < Math.Min(longest.End, UnitStart.Never))
                throw new RuleConflictException(
                    $"Unit '{pin.Name}' is pinned to both '{longest.Site}' and '{pin.Site}' at {time(pin.First)}. Shorten one of the pins."
                );
            longest = pin.End > longest.End ? pin : longest;
        }
    }

    /// <summary>The fleet with each "as soon as it can" turned into a time, so that a replay and its bound keep the same pins.</summary>
    public static FleetState WithPinsTimed(this FleetState fleet, Scenario scenario, MoveTable moves, Step now) =>
        new(
            [
                .. fleet.Units.Select(unit =>
                    unit with
                    {
                        Pins =
                        [
                            .. unit.Pins.Select(pin =>
                                pin with
                                {
                                    From =
                                        pin.From ?? scenario.Timeline.StartOf(now + UnitStart.FirstLead(pin, unit, scenario, moves, now)),
                                }
                            ),
                        ],
                    }
                ),
            ]
        );
}
