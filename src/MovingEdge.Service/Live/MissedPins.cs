namespace MovingEdge.Service.Live;

/// <summary>A pin can come out of reach, as when its move was never accepted. That must not stop the rest of the fleet.</summary>
internal static class MissedPins
{
    /// <summary>The fleet with such pins put off or left out, and a warning if there are any.</summary>
    public static (FleetState Fleet, string? Warning) Loosen(FleetState fleet, Func<FleetState, RuleConflictException?> conflictOf)
    {
        if (fleet.Units.All(unit => unit.Pins.IsEmpty) || conflictOf(fleet) is not { } conflict)
            return (fleet, null);

        // From no pins at all, each unit gets back as much of its own as can hold.
        var loose = new FleetState([.. fleet.Units.Select(unit => unit with { Pins = [] })]);
        foreach (var (i, unit) in fleet.Units.Index().Where(entry => !entry.Item.Pins.IsEmpty))
        {
            var next = unit.Pins.MinBy(pin => pin.From ?? Instant.MinValue)!;
            loose = new[] { unit.Pins, unit.Pins.Replace(next, next with { From = null }), unit.Pins.Remove(next) }
                .Select(pins => new FleetState(loose.Units.SetItem(i, unit with { Pins = pins })))
                .FirstOrDefault(tried => conflictOf(tried) is null, loose);
        }
        return (loose, $"{conflict.Message} Until then, the plan keeps the pin as soon as it can.");
    }
}
