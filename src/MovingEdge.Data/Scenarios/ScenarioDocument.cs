using MovingEdge.Data.Documents;
using MovingEdge.Data.Places;
using MovingEdge.Data.Remote;
using NodaTime.Text;

namespace MovingEdge.Data.Scenarios;

/// <summary>The keys of a scenario file, and the scenario that they make with a table of sites.</summary>
internal sealed class ScenarioDocument
{
    private const int Version = 1;

    private readonly Section root;
    private readonly LoadOptions options;
    private readonly Findings findings;
    private readonly Scenario outline;
    private readonly SiteBuilder sites;
    private readonly List<Section> events;
    private readonly string? sitesPath;

    public ScenarioDocument(Section root, string folder, LoadOptions options, Findings findings)
    {
        (this.root, this.options, this.findings) = (root, options, findings);
        string? Near(string? path) => string.IsNullOrEmpty(path) ? null : Path.Combine(folder, path.Replace('\\', '/'));
        if (root.Whole("version") is { } version and not Version)
            throw new BadInputException(
                $"{root.Place("version")}: found {version}, and this program reads version {Version}. Use a newer moving-edge."
            );

        (Zone, Step) = (ZoneAt(root) ?? DateTimeZone.Utc, root.Span("step"));
        findings.Note("There is no time_zone, so days and hours are those of UTC.", root.Has("time_zone") ? 0 : 1);
        List<string> patterns = [.. root.List("demand", "a path or a pattern in quotes", Near)];
        (DemandPatterns, sitesPath, TravelPath) = (
            options.Demand is { } other ? [other] : patterns,
            root.Requires(("sites", "\"sites.csv\"")).Parsed("sites", "a path in quotes", Near),
            root.Parsed("travel", "a path in quotes", Near)
        );
        (Input, Osrm) = (ReadInput(root.Table("input")), RunSettings.ReadOsrm(root.Table("osrm")));

        var (fleet, policy) = (root.Table("fleet"), root.Table("policy"));
        (outline, events, sites) = (ReadOutline(fleet), root.Tables("events", areReadLater: true), new(root, fleet, findings));
        ForecastsPath = new[] { options.Forecasts, policy.Parsed("forecasts", "a path in quotes", Near) }.OfType<string>().FirstOrDefault();
        Settings = new()
        {
            Training = RunSettings.ReadTraining(root),
            Policy = RunSettings.ReadPolicy(policy, ForecastsPath is not null),
            TimeLimit = policy.Span("time_limit"),
            Aggregate = Input.Aggregate,
            DailyCost = fleet.Number("daily_cost") ?? 0,
            Prometheus = RunSettings.ReadPrometheus(root.Table("prometheus")),
            Service = RunSettings.ReadService(root.Table("service")),
        };

        if (Settings.DailyCost < 0)
            fleet.Problem("daily_cost", "expected a figure of zero or more.");
        if (TravelPath is not null && Osrm is not null)
            root.Problem("travel", "drive times also come from [osrm]. Keep one of the two.");
        if (DemandPatterns.Count == 0)
            root.Requires(Settings.Prometheus is null && !options.DemandMayWait ? ("demand", "\"demand.csv\"") : ("step", "\"10m\""));
        root.Finish();
    }

    public DateTimeZone Zone { get; }
    public Duration? Step { get; }
    public List<string> DemandPatterns { get; }
    public string SitesPath => sitesPath!;
    public string? TravelPath { get; }
    public string? ForecastsPath { get; }
    public InputSettings Input { get; }
    public OsrmSource? Osrm { get; }
    public RunSettings Settings { get; }

    public static DateTimeZone? FindZone(string id) =>
        DateTimeZoneProviders.Tzdb.Ids.FirstOrDefault(known => known.Equals(id, StringComparison.OrdinalIgnoreCase)) is { } found
            ? DateTimeZoneProviders.Tzdb[found]
            : null;

    /// <summary>The scenario, but for what only the demand and the drive times can tell.</summary>
    public Scenario Draft(List<SiteRow> rows)
    {
        var draft = outline with { Sites = sites.Build(rows) };
        draft = draft with { Events = [.. events.Select(entry => FleetDocument.Event(entry, draft))] };
        events.ForEach(entry => entry.Finish());
        findings.ThrowIfAny();

        // Drive times are read later, so any speed will do for now.
        var hasTimes = TravelPath is not null || Osrm is not null;
        Checked(hasTimes ? draft with { Fleet = draft.Fleet with { SpeedKmh = 1 } } : draft);
        return draft;
    }

    public Scenario Checked(Scenario scenario)
    {
        foreach (var (key, text) in ScenarioRules.Problems(scenario))
        {
            var flag = key switch
            {
                "horizon" when options.Horizon is not null => "--horizon",
                "fleet.units" when options.Units is not null => "--units",
                _ => null,
            };
            findings.Problem($"{flag ?? root.Place(key)}: {text}");
        }
        findings.ThrowIfAny();
        return scenario;
    }

    private static DateTimeZone? ZoneAt(Section section) =>
        section.Parsed("time_zone", "an IANA time zone such as \"Europe/Rome\"", FindZone);

    private static DailyHours? ParseHours(string text) =>
        text.Split(['-', '–'], StringSplitOptions.TrimEntries)
            .Select(end => LocalTimePattern.CreateWithInvariantCulture("H:mm").Parse(end == "24:00" ? "0:00" : end))
            .ToList()
            is [{ Success: true } from, { Success: true } until]
            ? new(from.Value, until.Value)
            : null;

    private Scenario ReadOutline(Section fleet)
    {
        var (periods, costs, sla) = (root.Table("periods"), root.Table("costs"), root.Table("sla"));
        fleet
            .Requires(options.Units is null ? [("units", "3")] : [])
            .Requires(TravelPath is null && Osrm is null ? [("speed_kmh", "25")] : []);
        costs.Requires(("operational", "50"), ("transit", "100"), ("idle", "10"));
        sla.Requires(("epsilon", "0.05"), ("penalty", "500"));
        var (units, horizon) = (fleet.Whole("units"), root.Whole("horizon"));
        return new(
            new(new LocalDate(2020, 1, 1).AtStartOfDayInZone(Zone).ToInstant(), Step ?? Limits.ShortestStep, Zone),
            new([]),
            new(options.Units ?? units ?? 0, fleet.Number("speed_kmh") ?? 0)
            {
                Setup = fleet.Span("setup") ?? default,
                Teardown = fleet.Span("teardown") ?? default,
                NoMoveHours = [.. fleet.List("no_move", "local hours such as \"22:00-06:00\"", ParseHours).OfType<DailyHours>()],
            },
            new(costs.Number("operational") ?? 0, costs.Number("transit") ?? 0, costs.Number("idle") ?? 0)
            {
                Move = costs.Number("move") ?? 0,
            },
            new(sla.Number("epsilon") ?? 0.05, sla.Number("penalty") ?? 0) { MaxLatencyLoss = sla.Number("max_latency_loss") ?? 0 }
        )
        {
            Horizon = options.Horizon ?? horizon,
            TrainUntil = periods.Time("train_until", Zone),
            TestFrom = periods.Time("test_from", Zone),
            Holidays =
            [
                .. root.List(
                        "holidays",
                        "dates such as 2025-12-25",
                        text => LocalDatePattern.Iso.Parse(text) is { Success: true } date ? date.Value : (LocalDate?)null
                    )
                    .OfType<LocalDate>(),
            ],
        };
    }

    private InputSettings ReadInput(Section input) =>
        new()
        {
            Zone = ZoneAt(input) ?? Zone,
            IsZoneStated = input.Has("time_zone"),
            Decimal = input.Choice("decimal", (".", '.'), (",", ',')),
            DayFirst = input.Choice("date_order", ("dmy", true), ("mdy", false)),
            Aggregate =
                input.Choice("aggregate", ("mean", Aggregate.Mean), ("sum", Aggregate.Sum), ("max", Aggregate.Max)) ?? Aggregate.Mean,
            Encoding = input.Parsed("encoding", "an encoding such as \"windows-1250\"", TextFile.Find),
            Sheet = input.Text("sheet"),
            TimeColumn = input.Text("time_column"),
            SiteColumn = input.Text("site_column"),
            DemandColumn = input.Text("demand_column"),
            IgnoresUnknownSites = input.Flag("ignore_unknown_sites") ?? false,
        };
}
