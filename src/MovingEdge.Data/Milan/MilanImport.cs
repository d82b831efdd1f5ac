using MathNet.Numerics.Statistics;
using MovingEdge.Data.Places;
using MovingEdge.Data.Scenarios;

namespace MovingEdge.Data.Milan;

/// <summary>Turns the raw Telecom Italia files into a scenario with the paper's resources.</summary>
/// <param name="Folder">Holds the day files, and the grid unless it is named.</param>
/// <param name="Merge">The side of a cell, in squares.</param>
/// <param name="Top">How many of the busiest cells to take, unless squares are named.</param>
/// <param name="Squares">The squares whose cells to take.</param>
/// <param name="Grid">The GeoJSON of the squares.</param>
internal sealed record MilanImport(string Folder, int Merge, int Top, int[] Squares, string? Grid = null)
{
    private const int Side = 100,
        StepsPerDay = 144,
        TrainingDays = 15;

    private int CellsPerSide => (Side + Merge - 1) / Merge;

    /// <summary>Writes the scenario and its two tables, and returns the scenario's path.</summary>
    public string Write(string output, IProgress<WorkDone>? progress = null, CancellationToken cancellation = default)
    {
        if (Merge is < 1 or > Side || Top < 1 || Squares.Any(square => square is < 1 or > Side * Side))
            throw new BadInputException($"Expected --merge from 1 to {Side}, --top of 1 or more, and --squares from 1 to {Side * Side}.");
        string[] paths = [Path.Combine(output, "scenario.toml"), Path.Combine(output, "demand.csv"), Path.Combine(output, "sites.csv")];
        Array.ForEach(paths, StarterScenario.RefuseToOverwrite);
        var (files, positions) = (DayFiles(), Positions());

        // With named squares, only their cells are summed.
        int[] cells = Squares.Length > 0 ? [.. Squares.Select(CellOf).Distinct()] : [.. Enumerable.Range(1, CellsPerSide * CellsPerSide)];
        var indexes = cells.Index().ToDictionary(cell => cell.Item, cell => cell.Index);
        int[] cellOfSquare = [-1, .. Enumerable.Range(1, Side * Side).Select(square => indexes.GetValueOrDefault(CellOf(square), -1))];
        var (chosen, first, rows) = Sum(files, cellOfSquare, cells, progress, cancellation);

        string[] ids = [.. chosen.Select(index => cells[index].ToString(CultureInfo.InvariantCulture))];
        var timeline = new Timeline(
            Instant.FromUnixTimeMilliseconds(first * MilanDayFile.StepMilliseconds),
            Duration.FromMinutes(10),
            DateTimeZone.Utc
        );
        object?[][] sites =
        [
            .. chosen.Select(
                (index, site) => Site(ids[site], positions[cells[index]], rows.Take(TrainingDays * StepsPerDay).Select(row => row[site]))
            ),
        ];
        Csv.Write(paths[1], ["timestamp", .. ids], rows.Select((row, step) => row.Cast<object>().Prepend(timeline.Iso(new Step(step)))));
        Csv.Write(paths[2], ["id", "lat", "lon", "memory.per_demand"], sites);
        AtomicFile.WriteText(
            paths[0],
            Scenario(timeline with { Zone = DateTimeZoneProviders.Tzdb["Europe/Rome"] }, rows.Length, ids.Length)
        );
        return paths[0];
    }

    /// <summary>The fixed node just serves the 90th percentile of the first 15 days, rounded to ten where that leaves anything.</summary>
    private static object?[] Site(string id, IEnumerable<GeoPoint> squares, IEnumerable<double> training)
    {
        var busy = training.Where(demand => !double.IsNaN(demand)).DefaultIfEmpty().QuantileCustom(0.9, QuantileDefinition.R7);
        var perDemand = 16 / (busy >= 5 ? Math.Round(busy / 10) * 10 : Math.Max(busy, 0.01));
        return squares.Any()
            ?
            [
                id,
                Math.Round(squares.Average(point => point.Latitude), 6),
                Math.Round(squares.Average(point => point.Longitude), 6),
                perDemand.ToString("G6", CultureInfo.InvariantCulture),
            ]
            : throw new BadInputException($"The grid has no square for cell {id}. Use the published milano-grid.geojson.");
    }

    /// <summary>Cells are numbered like squares: from 1, row by row from the south-west.</summary>
    private int CellOf(int square) => ((square - 1) / Side / Merge * CellsPerSide) + ((square - 1) % Side / Merge) + 1;

    private string[] Find(string pattern) =>
        Directory.Exists(Folder)
            ?
            [
                .. Directory
                    .GetFiles(Folder, pattern, SearchOption.AllDirectories)
                    .Where(InputFile.IsOrdinary)
                    .Order(StringComparer.Ordinal),
            ]
            : throw new BadInputException($"{Folder}: there is no such folder. Name the one that holds the day files.");

    /// <summary>A day that is there both plain and compressed counts once.</summary>
    private string[] DayFiles() =>
        Find("sms-call-internet-mi-*").DistinctBy(file => Path.GetFileName(file).Split('.')[0]).ToArray() is { Length: > 0 } files
            ? files
            : throw new BadInputException(
                $"{Folder}: there is no file sms-call-internet-mi-*.txt, plain or compressed. Download them from doi:10.7910/DVN/EGZHFV."
            );

    private ILookup<int, GeoPoint> Positions()
    {
        var grid =
            Grid
            ?? Find("*.geojson*").FirstOrDefault()
            ?? throw new BadInputException(
                $"{Folder}: there is no milano-grid.geojson. Download it from doi:10.7910/DVN/QJWLFU, or name it with --grid."
            );
        return SiteTable
            .Read(grid, new(), new())
            .ToLookup(row => int.TryParse(row.Id, out var square) && square > 0 ? CellOf(square) : 0, row => row.Position);
    }

    private (int[] Chosen, long First, double[][] Rows) Sum(
        string[] paths,
        int[] cellOfSquare,
        int[] cells,
        IProgress<WorkDone>? progress,
        CancellationToken cancellation
    )
    {
        MilanDayFile[] files = [.. paths.Select(path => new MilanDayFile(path, cellOfSquare, cells.Length))];
        try
        {
            var done = 0;
            Parallel.ForEach(
                System.Collections.Concurrent.Partitioner.Create(files, loadBalance: true),
                new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
                file =>
                {
                    file.Read(cancellation);
                    progress?.Report(new("Reading the day files", (double)Interlocked.Increment(ref done) / files.Length));
                }
            );

            double[] totals = [.. cells.Select((_, cell) => files.Select(file => file.Totals[cell]).Aggregate(MilanDayFile.Plus))];
            var (found, absent) = (
                Enumerable.Range(0, cells.Length).Where(cell => totals[cell] >= 0).ToList(),
                Squares.Where(square => !(totals[cellOfSquare[square]] >= 0)).ToList()
            );
            if (found.Count == 0 || absent.Count > 0)
                throw new BadInputException(
                    $"{Folder}: the files have no internet activity{(absent.Count > 0 ? $" for square {Wording.List(absent.Select(square => $"{square}"))}" : "")}. Choose other squares, or add day files."
                );
            int[] chosen = [.. Squares.Length > 0 ? found : found.OrderByDescending(cell => totals[cell]).Take(Top)];

            var steps = new Dictionary<long, double[]>();
            foreach (var (step, sums) in files.SelectMany(file => file.Sums()))
                steps[step] =
                [
                    .. (steps.GetValueOrDefault(step) ?? DemandHistory.Gap(chosen.Length)).Zip(
                        chosen,
                        (sum, cell) => MilanDayFile.Plus(sum, sums[cell])
                    ),
                ];
            var (first, count) = (steps.Keys.Min(), steps.Keys.Max() - steps.Keys.Min() + 1);
            return count > 400 * StepsPerDay
                ? throw new BadInputException($"{Folder}: the files span more than the limit of 400 days. Remove the stray times.")
                : (
                    chosen,
                    first,
                    [
                        .. Enumerable
                            .Range(0, (int)count)
                            .Select(step =>
                                (steps.GetValueOrDefault(first + step) ?? DemandHistory.Gap(chosen.Length))
                                    .Select(sum => Math.Round(sum, 2))
                                    .ToArray()
                            ),
                    ]
                );
        }
        catch (AggregateException error)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
            throw;
        }
        finally
        {
            Array.ForEach(files, file => file.Dispose());
        }
    }

    private string Scenario(Timeline timeline, int steps, int sites) =>
        $"""
            # Milan's internet activity in cells of {Merge} × {Merge} squares, with the paper's resources. The costs and latency weights are our choice.
            # Data from BigDataChallenge contest: Telecom Italia, ODbL 1.0, doi:10.7910/DVN/EGZHFV and doi:10.7910/DVN/QJWLFU.
            time_zone = "Europe/Rome"
            step = "10m"
            horizon = 12
            demand = "demand.csv"
            sites = "sites.csv"
            {(
                steps <= 2 * TrainingDays * StepsPerDay
                    ? ""
                    : $"\n[periods]\ntrain_until = {timeline.Iso(new Step(TrainingDays * StepsPerDay))}\ntest_from = {timeline.Iso(new Step(2 * TrainingDays * StepsPerDay))}\n"
            )}
            [fleet]
            units = {Math.Min(3, sites)}
            speed_kmh = 15

            [costs]
            operational = 50
            transit = 100
            idle = 10

            [sla]
            epsilon = 0.05
            penalty = 500
            max_latency_loss = 500

            [resources]   # memory.per_demand is in sites.csv
            cpu = {"{ site = 16, unit = 16, base = 8, per_demand = 0, latency_weight = 80 }"}
            gpu = {"{ site = 2, unit = 2, base = 1, per_demand = 0, latency_weight = 10 }"}
            memory = {"{ site = 24, unit = 32, base = 8, latency_weight = 400 }"}

            """;
}
