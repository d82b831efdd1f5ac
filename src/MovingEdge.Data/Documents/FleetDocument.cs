using System.Text.Json;
using System.Text.Json.Serialization;

namespace MovingEdge.Data.Documents;

/// <summary>Units and events as documents spell them: in state files, scenarios, requests and the service's store.</summary>
internal static class FleetDocument
{
    public const int Version = 1;

    public static JsonSerializerOptions Json { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            WriteIndented = true,
            NewLine = "\n",
        };

    /// <summary>A state, and the time that it was written for if it says.</summary>
    public static (FleetState Fleet, Instant? Time) Read(Section root, Scenario scenario)
    {
        if (root.Whole("version") is { } version and not Version)
            throw new BadInputException(
                $"{root.Place("version")}: found {version}, and this program reads version {Version}. Use a newer moving-edge."
            );
        var time = root.Time("time", scenario.Timeline.Zone);
        List<Unit> units = [];
        foreach (var entry in root.Requires(("units", "[{ \"name\": \"1\", \"site\": \"…\" }]")).Tables("units"))
        {
            var unit = new Unit(entry.Requires(("name", "\"truck-1\"")).Text("name") ?? "", Site(entry, scenario))
            {
                Arrives = entry.Time("arrives", scenario.Timeline.Zone),
                Outages = [.. entry.Tables("out_of_service").Select(outage => Outage(outage, scenario))],
                Pins = [.. entry.Tables("pins").Select(pin => Pin(pin, scenario))],
            };
            if (unit.Name.Length == 0 || (units.Count <= Limits.Units && units.Exists(other => other.Name == unit.Name)))
                entry.Problem("name", $"found {Findings.Quote(unit.Name)}, expected a name that no other unit has.");
            units.Add(unit);
        }
        root.Finish();
        return (new([.. units]), time);
    }

    public static string Write(FleetState fleet, Timeline timeline, Instant? time) =>
        JsonSerializer.Serialize(
            new
            {
                Version,
                Time = Iso(timeline, time),
                Units = fleet.Units.Select(unit => UnitJson.Of(unit, timeline)),
            },
            Json
        ) + "\n";

    public static string Site(Section entry, Scenario scenario)
    {
        var id = entry.Requires(("site", $"\"{scenario.Sites[0].Id}\"")).Text("site") is { } text ? SiteLookup.Clean(text) : null;
        if (id is not null && scenario.Sites.IndexOf(id) < 0)
            entry.Problem("site", $"found {Findings.Quote(id)}, expected one of {Wording.List(scenario.Sites.Select(site => site.Id))}.");
        return id ?? "";
    }

    public static Outage Outage(Section entry, Scenario scenario)
    {
        var (from, until) = (entry.Time("from", scenario.Timeline.Zone), entry.Time("until", scenario.Timeline.Zone));
        if (until <= from)
            entry.Problem("until", "this is not after 'from'. Give a later time.");
        return new(from, until);
    }

    public static Pin Pin(Section entry, Scenario scenario)
    {
        var (from, until) = Outage(entry, scenario);
        return new(Site(entry, scenario), from, until);
    }

    public static KnownEvent Event(Section entry, Scenario scenario)
    {
        var (site, from, until) = Pin(entry.Requires(("from", "2025-05-31T18:00:00"), ("until", "2025-05-31T23:00:00")), scenario);
        var known = new KnownEvent(site, from ?? Instant.MinValue, until ?? Instant.MaxValue)
        {
            Add = entry.Number("add") ?? 0,
            Multiply = entry.Number("multiply") ?? 1,
        };
        if (!entry.Has("add") && !entry.Has("multiply"))
            entry.Problem("add", "the event changes nothing. Set add or multiply.");
        else if (scenario.Sites.IndexOf(site) >= 0 && from < until && ScenarioRules.EventProblem(known, scenario.Sites) is { } problem)
            entry.Problem("site", problem);
        return known;
    }

    public static string? Iso(Timeline timeline, Instant? time) => time is { } instant ? timeline.Iso(instant) : null;
}

internal sealed record PeriodJson(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Site = null,
    string? From = null,
    string? Until = null
);

internal sealed record UnitJson(string Name, string Site, string? Arrives, PeriodJson[]? OutOfService, PeriodJson[]? Pins)
{
    public static UnitJson Of(Unit unit, Timeline timeline)
    {
        PeriodJson Period(string? site, Instant? from, Instant? until) =>
            new(site, FleetDocument.Iso(timeline, from), FleetDocument.Iso(timeline, until));
        return new(
            unit.Name,
            unit.Site,
            FleetDocument.Iso(timeline, unit.Arrives),
            unit.Outages.IsEmpty ? null : [.. unit.Outages.Select(outage => Period(null, outage.From, outage.Until))],
            unit.Pins.IsEmpty ? null : [.. unit.Pins.Select(pin => Period(pin.Site, pin.From, pin.Until))]
        );
    }
}

internal sealed record EventJson(string Site, string From, string Until, double Add = 0, double Multiply = 1)
{
    public static EventJson Of(KnownEvent known, Timeline timeline) =>
        new(known.Site, timeline.Iso(known.From), timeline.Iso(known.Until), known.Add, known.Multiply);
}
