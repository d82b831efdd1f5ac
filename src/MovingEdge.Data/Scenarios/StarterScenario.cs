using System.Text.Json;
using MathNet.Numerics.Statistics;
using MovingEdge.Data.Demand;
using MovingEdge.Data.Places;
using NodaTime.TimeZones;

namespace MovingEdge.Data.Scenarios;

/// <summary>Writes a first scenario for a user's files, with each guess marked.</summary>
internal static class StarterScenario
{
    /// <summary>Writes the scenario and, if the sites have no capacities, a table of guessed ones beside it. Returns the files written.</summary>
    public static string[] Write(
        string path,
        string demandPattern,
        string sitesPath,
        DateTimeZone? zone,
        Duration? step,
        InputSettings input
    )
    {
        var guessedSites = Path.ChangeExtension(path, null) + "-sites.csv";
        RefuseToOverwrite(path);
        var findings = new Findings();
        var rows = SiteTable.Read(sitesPath, input, findings);
        var usedZone = zone ?? NearestZone(rows[0].Position);
        SiteTable.CheckForSwaps(rows, usedZone, findings);
        var (timeline, demand, mentioned) = DemandFiles.Read(
            [demandPattern],
            [.. rows.Select(row => row.Id)],
            step,
            usedZone,
            input with
            {
                Zone = usedZone,
            },
            findings
        );
        foreach (var row in rows.Where((row, site) => row.Kind == SiteKind.Site && !mentioned[site]))
            findings.Problem(
                $"{row.Place}: site '{row.Id}' has no demand in {demandPattern}. Add it, remove the site, or mark it as 'new' or 'depot' in a column 'kind'."
            );
        findings.ThrowIfAny();

        // Guesses rest on the first half, which a backtest does not score.
        var early = demand.Before(demand.Start + Math.Max(1, demand.Length / 2));
        double[][] observed = [.. rows.Select((_, site) => early.Observed(site).DefaultIfEmpty().ToArray())];
        double[] capacities =
        [
            .. rows.Select((row, site) => row.Figures.GetValueOrDefault(SiteTable.Capacity, Rounded(observed[site].Quantile(0.95), 3))),
        ];
        var unitCapacity = Rounded(
            Math.Max(observed.Zip(capacities, (values, capacity) => values.Max() - capacity).Quantile(0.9), capacities.Average() / 2)
                is > 0
                    and var size
                ? size
                : 1,
            2
        );

        var needsSites = rows.Exists(row =>
            row.Kind != SiteKind.Depot && (row.Figures.Count != 1 || !row.Figures.ContainsKey(SiteTable.Capacity))
        );
        if (needsSites)
        {
            RefuseToOverwrite(guessedSites);
            Csv.Write(
                guessedSites,
                ["id", "lat", "lon", "capacity", "bays", "kind"],
                rows.Select(
                    (row, site) =>
                        new object?[]
                        {
                            row.Id,
                            row.Position.Latitude,
                            row.Position.Longitude,
                            row.Kind == SiteKind.Depot ? null : capacities[site],
                            row.Bays,
                            row.Kind.ToString().ToLowerInvariant(),
                        }
                )
            );
        }

        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        string Near(string file) => Quoted(Path.GetRelativePath(folder, file).Replace('\\', '/'));
        var units = (int)Math.Min(Math.Clamp(rows.Count / 5, 1, 20), rows.Sum(row => (long)(row.Bays ?? 20)));
        AtomicFile.WriteText(
            path,
            FormattableString.Invariant(
                $"""
                # Written by `moving-edge init`. Replace each GUESS with your own figure.
                time_zone = {Quoted(usedZone.Id)}{(
                    zone is null ? "   # GUESS, from where the sites are. Times without an offset are read in this zone." : ""
                )}
                step = {Quoted(Wording.Span(timeline.StepLength))}
                demand = {Near(demandPattern)}
                sites = {Near(needsSites ? guessedSites : sitesPath)}{(
                    needsSites ? "   # GUESS: a capacity that you did not give is the 95th percentile of the site's early demand" : ""
                )}

                [fleet]
                units = {units}   # GUESS. `moving-edge size` compares fleet sizes.
                capacity = {unitCapacity}   # GUESS: the demand that one unit can serve
                speed_kmh = 25   # GUESS: as the crow flies
                setup = "0m"   # GUESS: from arriving to serving
                teardown = "0m"   # GUESS: from serving to driving off

                [costs]   # per unit and step
                operational = 50   # GUESS
                transit = 100   # GUESS
                idle = 10   # GUESS

                [sla]
                epsilon = 0.05   # GUESS: a site may be overloaded in 5% of steps
                penalty = {Rounded(20_000 / unitCapacity, 2)}   # GUESS: per unit of unserved demand and step
                {InputSection(input)}
                """
            )
        );
        return needsSites ? [path, guessedSites] : [path];
    }

    public static void RefuseToOverwrite(string path)
    {
        if (Path.Exists(path))
            throw new BadInputException($"{path}: this exists already, and is left as it is. Remove it, or name another with --out.");
    }

    private static string InputSection(InputSettings input)
    {
        (string Key, string? Value)[] settings =
        [
            ("decimal", input.Decimal?.ToString()),
            (
                "date_order",
                input.DayFirst switch
                {
                    true => "dmy",
                    false => "mdy",
                    _ => null,
                }
            ),
            ("aggregate", input.Aggregate == Aggregate.Mean ? null : input.Aggregate.ToString().ToLowerInvariant()),
            ("time_column", input.TimeColumn),
            ("site_column", input.SiteColumn),
            ("demand_column", input.DemandColumn),
        ];
        var lines = string.Concat(
            settings.Where(setting => setting.Value is not null).Select(setting => $"{setting.Key} = {Quoted(setting.Value!)}\n")
        );
        return lines.Length == 0 ? "" : $"\n[input]\n{lines}";
    }

    // A JSON string is a TOML string too.
    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private static double Rounded(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static DateTimeZone NearestZone(GeoPoint position) =>
        DateTimeZoneProviders.Tzdb[
            TzdbDateTimeZoneSource
                .Default.Zone1970Locations!.MinBy(city => position.KilometresTo(new(city.Latitude, city.Longitude)))!
                .ZoneId
        ];
}
