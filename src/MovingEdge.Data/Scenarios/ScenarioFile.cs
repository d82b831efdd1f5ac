using MovingEdge.Data.Demand;
using MovingEdge.Data.Documents;
using MovingEdge.Data.Places;
using MovingEdge.Data.Remote;

namespace MovingEdge.Data.Scenarios;

/// <summary>What the command line changes in a scenario, and what loading may use.</summary>
internal sealed record LoadOptions(int? Units = null, int? Horizon = null, string? Demand = null, string? Forecasts = null)
{
    public CacheFolder Cache { get; init; } = CacheFolder.Default;
    public TimeProvider Clock { get; init; } = TimeProvider.System;
    public CancellationToken Cancellation { get; init; }

    /// <summary>For the live service, which fetches or is sent its demand later.</summary>
    public bool DemandMayWait { get; init; }
}

/// <summary>A scenario file, with the sites, demand and drive times that it names.</summary>
public sealed class ScenarioFile
{
    internal ScenarioFile(Scenario scenario, DemandHistory demand) => (Scenario, Demand) = (scenario, demand);

    /// <summary>The region.</summary>
    public Scenario Scenario { get; }

    /// <summary>Its demand.</summary>
    public DemandHistory Demand { get; }

    /// <summary>How its networks are to be trained.</summary>
    public TrainingSettings Training => Settings.Training;

    /// <summary>What was repaired or assumed on the way.</summary>
    public IReadOnlyList<string> Notes { get; private init; } = [];

    internal RunSettings Settings { get; private init; } = new();

    /// <summary>How many samples of the demand files make up a step.</summary>
    internal int SamplesPerStep { get; private init; } = 1;

    internal IForecaster? Forecasts { get; private init; }

    /// <summary>Reads a scenario and everything that it names. Paths in it are relative to it.</summary>
    /// <exception cref="BadInputException">A file cannot be used. The problems name the file, the place and the remedy.</exception>
    /// <exception cref="OutsideServiceException">Prometheus or OSRM failed.</exception>
    public static ScenarioFile Load(string path) => Load(path, new());

    internal static ScenarioFile Load(string path, LoadOptions options)
    {
        // All that is quick to check comes first, so that a limit is refused before any demand is read.
        var findings = new Findings();
        var root = Section.Open(path, findings);
        var document = new ScenarioDocument(root, Path.GetDirectoryName(path) ?? "", options, findings);
        var rows = SiteTable.Read(document.SitesPath, document.Input, findings);
        SiteTable.CheckForSwaps(rows, document.Zone, findings);
        var draft = document.Draft(rows);

        string[] ids = [.. rows.Select(row => row.Id)];
        var loaded =
            document.DemandPatterns.Count > 0
                ? DemandFiles.Read(document.DemandPatterns, ids, document.Step, document.Zone, document.Input, findings)
                : Remote(document, draft.Timeline, ids, options, findings);
        var (timeline, demand, mentioned) = loaded;
        foreach (var (site, row) in rows.Index())
        {
            if (row.Kind == SiteKind.Site && !mentioned[site])
                findings.Problem(
                    $"{row.Place}: site '{row.Id}' has no demand in {Wording.List(document.DemandPatterns)}. Add it, remove the site, or mark it as 'new' or 'depot' in a column 'kind'."
                );
            else if (row.Kind == SiteKind.Depot && demand.Newest(site) > 0)
                findings.Problem($"{row.Place}: '{row.Id}' is a depot, yet it has demand. Remove the demand, or make it a site.");
        }
        findings.ThrowIfAny();

        var driveTimes = document.TravelPath is { } travel
            ? TravelTable.Read(travel, ids, document.Input, findings)
            : document.Osrm?.Read(draft.Sites, options.Cache, findings, options.Cancellation);
        var scenario = document.Checked(draft with { Timeline = timeline, Fleet = draft.Fleet with { DriveTimes = driveTimes } });
        var forecasts = document.ForecastsPath is { } table ? new ForecastTable(table, scenario, document.Input, findings) : null;
        return new(scenario, demand)
        {
            Settings = document.Settings,
            SamplesPerStep = loaded.SamplesPerStep,
            Forecasts = forecasts,
            Notes = findings.Notes,
        };
    }

    private static LoadedDemand Remote(ScenarioDocument document, Timeline timeline, string[] ids, LoadOptions options, Findings findings)
    {
        var now = timeline.StepAt(Instant.FromDateTimeOffset(options.Clock.GetUtcNow()));
        bool[] all = [.. ids.Select(_ => true)];
        if (options.DemandMayWait)
            return new(timeline, new(now, ids.Length, Array.Empty<double[]>()), all);

        var source = document.Settings.Prometheus!;
        var demand = source.Read(timeline, ids, now - timeline.StepsIn(source.History), now, findings, options.Cancellation);
        var first = demand.Start.Until(now).Cast<Step?>().FirstOrDefault(step => demand.Row(step!.Value).ContainsAnyExcept(double.NaN));
        return first is { } start
            ? new(timeline, demand.From(start), all)
            : throw new BadInputException(
                $"prometheus.query: {source.Client} has no demand for any site in the last {Wording.Span(source.History)}. Check the query and site_label."
            );
    }
}
