namespace MovingEdge.Service.Live;

/// <summary>A pin can come out of reach, as when its move was never accepted. That must not stop the rest of the fleet.</summary>
internal static class MissedPins
{
    private const int MostTries = 20;

    /// <summary>The fleet with such pins put off or left out, and a warning if there are any.</summary>
    public static (FleetState Fleet, string? Warning) Loosen(FleetState fleet, Func<FleetState, RuleConflictException?> conflictOf)
    {
        if (fleet.Units.All(unit => unit.Pins.IsEmpty) || conflictOf(fleet) is not { } conflict)
            return (fleet, null);

        // From no pins at all, each unit gets back as much of its own as can hold.
        var loose = new FleetState([.. fleet.Units.Select(unit => unit with { Pins = [] })]);
        foreach (var (i, unit) in fleet.Units.Index().Where(entry => !entry.Item.Pins.IsEmpty))
        {
            loose = Concessions([.. unit.Pins.OrderBy(pin => pin.From ?? Instant.MinValue)])
                .Take(MostTries)
                .Select(pins => new FleetState(loose.Units.SetItem(i, unit with { Pins = pins })))
                .FirstOrDefault(tried => conflictOf(tried) is null, loose);
        }
        return (loose, $"{conflict.Message} Meanwhile the plan starts such a pin late, or does without it.");
    }

    /// <summary>The pins as they are; with the first as soon as possible; without the first; and so on.</summary>
    private static IEnumerable<ImmutableArray<Pin>> Concessions(ImmutableArray<Pin> pins) =>
        pins.SelectMany((pin, i) => new[] { pins[i..], pins[i..].SetItem(0, pin with { From = null }) });
}
