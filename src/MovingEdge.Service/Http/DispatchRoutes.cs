namespace MovingEdge.Service.Http;

internal sealed record UnitsJson(IEnumerable<UnitJson> Units);

internal sealed record EventsJson(IEnumerable<EventJson> Events);

internal sealed record PositionJson(string Site, string? Arrives = null);

internal sealed record PinJson(string Site, string? From = null, string? Until = null);

internal sealed record OutageJson(string? From = null, string? Until = null);

internal sealed record DecisionsJson(IEnumerable<Decision> Decisions, string? Next);

/// <summary>The plan, and what dispatchers do about it. Every change answers with the plan that follows.</summary>
internal sealed class DispatchRoutes(Region region)
{
    private const int PageSize = 200,
        MostEntries = 1_000;

    private readonly Desk desk = region.Desk;
    private readonly Scenario scenario = region.Setup.Scenario;

    public static string MovePath(long plan, string unit, string verb) => $"v1/plans/{plan}/orders/{Uri.EscapeDataString(unit)}/{verb}";

    public void Map(WebApplication app)
    {
        var api = app.MapGroup("/v1");
        api.MapGet("/plan", () => Reply(desk.Current)).Produces<Decision>().WithSummary("The newest plan");
        api.MapGet("/forecast", Forecast).WithSummary("The forecast behind the newest plan");
        api.MapGet("/decisions", Decisions).WithSummary("Past plans with their reasons, oldest first, 200 a page");
        api.MapGet(
                "/units",
                () => new UnitsJson(desk.Current.State.Fleet.At(desk.Now).Units.Select(unit => UnitJson.Of(unit, region.Timeline)))
            )
            .WithSummary("Where the units are, as a state file");
        api.MapGet("/events", () => new EventsJson(desk.Current.State.Events.Select(known => EventJson.Of(known, region.Timeline))))
            .WithSummary("The events added through the API");

        var changes = api.MapGroup("")
            .WithMetadata(new ProducesResponseTypeMetadata(StatusCodes.Status200OK, typeof(Decision), ["application/json"]));
        changes
            .MapPost("/plans/{id:long}/orders/{unit}/accept", (long id, string unit) => Reply(desk.Accept(id, Requests.Name(unit))))
            .WithSummary("Accept a proposed move");
        changes
            .MapPost("/plans/{id:long}/orders/{unit}/reject", (long id, string unit) => Reply(desk.Reject(id, Requests.Name(unit))))
            .WithSummary("Reject a proposed move for this step");
        changes
            .MapPut("/units/{unit}", Place)
            .Accepts<PositionJson>("application/json")
            .WithSummary("Correct a unit's position or arrival, or add a unit");
        changes
            .MapDelete(
                "/units/{unit}",
                (string unit) =>
                    Reply(
                        desk.Change(
                            $"removed unit {unit}",
                            state => state with { Fleet = new(state.Fleet.Units.Remove(state.Unit(Requests.Name(unit)))) }
                        )
                    )
            )
            .WithSummary("Remove a unit from the fleet");
        changes.MapPost("/units/{unit}/pins", Pin).Accepts<PinJson>("application/json").WithSummary("Pin a unit to a site");
        changes
            .MapDelete("/units/{unit}/pins", (string unit) => Change(unit, "unpinned", pinned => pinned with { Pins = [] }))
            .WithSummary("Lift a unit's pins");
        changes
            .MapPost("/units/{unit}/outages", Withdraw)
            .Accepts<OutageJson>(isOptional: true, "application/json")
            .WithSummary("Withdraw a unit from service");
        changes
            .MapDelete(
                "/units/{unit}/outages",
                (string unit) => Change(unit, "back in service", withdrawn => withdrawn with { Outages = [] })
            )
            .WithSummary("Return a unit to service");
        changes.MapPost("/events", AddEvent).Accepts<EventJson>("application/json").WithSummary("Add a known event");
        changes.MapDelete("/events", RemoveEvent).WithSummary("Remove the events at a site that start at a time");
    }

    private static IResult Reply(Snapshot snapshot) => Results.Bytes(snapshot.Body, "application/json");

    /// <summary>Repeating a request adds nothing.</summary>
    private static ImmutableArray<T> Including<T>(ImmutableArray<T> entries, T entry) =>
        entries.Contains(entry) ? entries
        : entries.Length < MostEntries ? entries.Add(entry)
        : throw new Refusal(StatusCodes.Status409Conflict, $"There are {MostEntries} of these already, which is the limit. Remove some.");

    private IResult Change(string unit, string what, Func<Unit, Unit> change, bool isWish = false) =>
        Reply(desk.Change($"unit {Requests.Name(unit)}: {what}", state => state.With(Requests.Name(unit), change), isWish));

    private async Task<IResult> Pin(string unit, HttpRequest request)
    {
        var pin = await request.Read(body => FleetDocument.Pin(body, scenario));
        if (pin.Until <= desk.Now)
            throw new BadInputException($"{Requests.Source}: 'until' has passed, so the pin would do nothing. Give a later time.");
        return Change(unit, $"pinned to {pin.Site}", pinned => pinned with { Pins = Including(pinned.Pins, pin) }, isWish: true);
    }

    private async Task<IResult> Withdraw(string unit, HttpRequest request)
    {
        var outage = await request.Read(body => FleetDocument.Outage(body, scenario));
        return Change(unit, "withdrawn", withdrawn => withdrawn with { Outages = Including(withdrawn.Outages, outage) });
    }

    private async Task<IResult> Place(string unit, HttpRequest request)
    {
        var (name, (site, arrives)) = (
            Requests.Name(unit).Trim(),
            await request.Read(body => (FleetDocument.Site(body, scenario), body.Time("arrives", region.Timeline.Zone)))
        );
        return Reply(
            desk.Change(
                $"unit {name}: placed at {site}",
                state =>
                    state.Fleet.Units.Any(known => known.Name == name)
                        ? state.With(name, known => known with { Site = site, Arrives = arrives })
                    : name.Length > 0 ? state with { Fleet = new(Including(state.Fleet.Units, new(name, site) { Arrives = arrives })) }
                    : throw new BadInputException("A unit needs a name.")
            )
        );
    }

    private async Task<IResult> AddEvent(HttpRequest request)
    {
        var known = await request.Read(body => FleetDocument.Event(body, scenario));
        return Reply(desk.Change($"event added at {known.Site}", state => state with { Events = Including(state.Events, known) }));
    }

    private IResult RemoveEvent(string site, string from)
    {
        var start = Requests.Milliseconds(from, "from", region.Timeline);
        bool IsMeant(KnownEvent known) => known.Site == site && known.From.ToUnixTimeMilliseconds() == start;
        return Reply(
            desk.Change(
                $"event removed at {site}",
                state =>
                    state.Events.Any(IsMeant)
                        ? state with
                        {
                            Events = state.Events.RemoveAll(IsMeant),
                        }
                        : throw new Refusal(
                            StatusCodes.Status404NotFound,
                            "No event at that site starts then. Get /v1/events for the list."
                        )
            )
        );
    }

    private ForecastJson Forecast() =>
        desk.Current is var snapshot && snapshot.Plan is { } plan
            ? ForecastJson.Of(scenario, plan.Step, region.Setup.Policy.Name, plan.Forecast)
            : throw new Refusal(
                StatusCodes.Status503ServiceUnavailable,
                $"There is no forecast now. {snapshot.Decision.Problem ?? "The next plan will bring one."}"
            );

    private DecisionsJson Decisions(string? from, string? to, long after = 0)
    {
        Decision[] page =
        [
            .. region
                .Store.Decisions(
                    after,
                    PageSize + 1,
                    Requests.Milliseconds(from, "from", region.Timeline) ?? long.MinValue,
                    Requests.Milliseconds(to, "to", region.Timeline) ?? long.MaxValue
                )
                .Select(Decision.Parse),
        ];
        return page.Length <= PageSize
            ? new(page, null)
            : new(
                page[..PageSize],
                $"/v1/decisions{QueryString.Create(new Dictionary<string, string?> { ["after"] = $"{page[PageSize - 1].Id}", ["from"] = from, ["to"] = to })}"
            );
    }
}
