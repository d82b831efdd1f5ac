using System.Text.Json;
using MovingEdge.Data.Files;

namespace MovingEdge.Service.Live;

/// <summary>What dispatchers and orders have made of the fleet.</summary>
/// <param name="Fleet">Where the units are, counting accepted moves.</param>
/// <param name="Planned">The fleet that the newest decision started from, so that a restart can show its plan again.</param>
/// <param name="Events">The events added through the API.</param>
/// <param name="Refused">The moves rejected in the newest decision's step.</param>
internal sealed record LiveState(
    FleetState Fleet,
    FleetState Planned,
    ImmutableArray<KnownEvent> Events,
    ImmutableArray<(string Unit, string Site)> Refused
)
{
    public static LiveState Parse(string json, string source, Scenario scenario)
    {
        try
        {
            return Read(json, source, scenario);
        }
        catch (BadInputException error)
        {
            throw new BadInputException(
                [
                    .. error.Problems,
                    "The store is left as it is. Put the site back, if only as a depot, and move or unpin its units before you remove it.",
                ]
            );
        }
    }

    /// <summary>Events at a site that has since been removed have nothing left to change.</summary>
    private static LiveState Read(string json, string source, Scenario scenario)
    {
        bool HasDemand(Section entry) =>
            scenario.Sites.IndexOf(entry.Text("site") ?? "") is >= 0 and var site && !scenario.Sites[site].IsDepot;
        var root = new Section(Node.Parse(json, source), source, new Findings());
        var state = new LiveState(
            FleetDocument.Read(root.Table("fleet"), scenario).Fleet,
            FleetDocument.Read(root.Table("planned"), scenario).Fleet,
            [.. root.Tables("events", areReadLater: true).Where(HasDemand).Select(entry => FleetDocument.Event(entry, scenario))],
            [.. root.Tables("refused").Select(entry => (entry.Text("unit") ?? "", entry.Text("site") ?? ""))]
        );
        root.Finish();
        return state;
    }

    public string ToJson(Timeline timeline) =>
        JsonSerializer.Serialize(
            new
            {
                Fleet = new { Units = Fleet.Units.Select(unit => UnitJson.Of(unit, timeline)) },
                Planned = new { Units = Planned.Units.Select(unit => UnitJson.Of(unit, timeline)) },
                Events = Events.Select(known => EventJson.Of(known, timeline)),
                Refused = Refused.Select(move => new { move.Unit, move.Site }),
            },
            FleetDocument.Json
        );

    public Unit Unit(string name) =>
        Fleet.Units.FirstOrDefault(unit => unit.Name == name)
        ?? throw new Refusal(
            StatusCodes.Status404NotFound,
            $"There is no unit {Findings.Quote(name)}. Use one of {Wording.List(Fleet.Units.Select(unit => unit.Name))}."
        );

    public LiveState With(string name, Func<Unit, Unit> change) =>
        this with
        {
            Fleet = new(Fleet.Units.Replace(Unit(name), change(Unit(name)))),
        };
}

/// <summary>A request that cannot be granted, with its HTTP status.</summary>
internal sealed class Refusal(int status, string problem) : BadInputException(problem)
{
    public int Status => status;
}
