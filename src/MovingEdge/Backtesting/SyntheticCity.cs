using MathNet.Numerics.Distributions;

namespace MovingEdge.Backtesting;

/// <summary>A made-up city for demos, tests and benchmarks: offices, nightlife, homes and event venues, whose peaks differ.</summary>
internal sealed record SyntheticCity(int Sites = 12, int Units = 3, int Days = 28, int Seed = 1, int StepMinutes = 10)
{
    private static readonly string[] Kinds = ["office", "nightlife", "homes", "arena"];

    /// <summary>The days at the end that a backtest scores.</summary>
    public int TestDays { get; init; } = 7;

    /// <summary>The quantile of a site's first two weeks that its own capacity just serves.</summary>
    public double CapacityLevel { get; init; } = 0.88;

    public (Scenario Scenario, DemandHistory Demand) Build()
    {
        var zone = DateTimeZoneProviders.Tzdb["Europe/Rome"];
        var timeline = new Timeline(
            new LocalDate(2025, 5, 5).AtStartOfDayInZone(zone).ToInstant(),
            Duration.FromMinutes(StepMinutes),
            zone
        );
        LocalDateTime[] times = [.. new Step(0).Until(new(Days * timeline.StepsPerDay)).Select(timeline.LocalAt)];
        double[][] rows = [.. times.Select(_ => new double[Sites])];
        var sites = new Site[Sites];
        Parallel.For(0, Sites, site => sites[site] = BuildSite(site, times, rows));

        var scenario = new Scenario(
            timeline,
            new(sites),
            new(Units, SpeedKmh: 25) { Setup = Duration.FromMinutes(5) },
            new(50, 100, 10),
            new(0.05, Penalty: 5)
        )
        {
            Horizon = Math.Max(6, timeline.StepsIn(Duration.FromHours(2))),
            TrainUntil = timeline.StartOf(new((Days - TestDays) * timeline.StepsPerDay * 2 / 3)),
            TestFrom = timeline.StartOf(new((Days - TestDays) * timeline.StepsPerDay)),
        };
        return (scenario, new(new(0), Sites, rows));
    }

    private static double Bump(double hour, double peak, double width) =>
        Math.Exp(-Math.Pow(Math.IEEERemainder(hour - peak, 24) / width, 2) / 2);

    private Site BuildSite(int site, LocalDateTime[] times, double[][] rows)
    {
        // Sizes are log-normal and fall away from the centre, as a real city's do. The largest city is 23 km across.
        var random = new Random(unchecked((Seed * 1_000_003) + (site * 7_919)));
        var (kind, shift) = (Kinds[site % Kinds.Length], Normal.Sample(random, 0, 0.8));
        var (radius, angle) = (Math.Sqrt((site + 0.5) / Sites), (site * 2.39996) + (0.5 * random.NextDouble()));
        var km = radius * Math.Min(11.5, 1.3 * Math.Sqrt(Sites));
        var size = 1_500 * Math.Exp(Normal.Sample(random, 0, Sites > 50 ? 0.8 : 0.25) - (km / 6));
        var showDay = random.Next(7);

        double mood = 0,
            memory = Math.Exp(-StepMinutes / 150.0),
            crowd = 0;
        for (var step = 0; step < times.Length; step++)
        {
            var (hour, day) = (times[step].Hour + (times[step].Minute / 60.0) - shift, (int)times[step].DayOfWeek);
            crowd =
                times[step].TimeOfDay == LocalTime.Midnight
                    ? ((day + showDay) % 7 is 0 or 3 || random.Next(8) == 0 ? 1 + random.NextDouble() : 0)
                    : crowd;
            var usual = kind switch
            {
                "office" => (day < 6 ? 1 : 0.2) * (Bump(hour, 10.5, 1.8) + (0.9 * Bump(hour, 15, 1.8))),
                "nightlife" => (day is 5 or 6 ? 1.2 : 0.8) * Bump(hour, 22, 1.7),
                "homes" => (0.7 * Bump(hour, 7.5, 1)) + (0.8 * Bump(hour, 19, 1.6)) + (day < 6 ? 0 : 0.6 * Bump(hour, 13, 2.5)),
                _ => (0.25 * Bump(hour, 14, 4)) + (crowd * Bump(hour, 19.5, 1.1)),
            };
            mood = (memory * mood) + Normal.Sample(random, 0, 0.14 * Math.Sqrt(1 - (memory * memory)));
            rows[step][site] = Math.Round(size * (0.15 + usual) * Math.Exp(mood + Normal.Sample(random, 0, 0.05)), 1);
        }

        double[] early = [.. rows.Take(Math.Clamp(Days - TestDays, 1, 14) * 1440 / StepMinutes).Select(row => row[site]).Order()];
        var position = new GeoPoint(45 + (km * Math.Sin(angle) / 111.2), 9 + (km * Math.Cos(angle) / 78.6));
        return new(
            $"{kind}-{(site / Kinds.Length) + 1}",
            position,
            Math.Round(early[(int)(CapacityLevel * (early.Length - 1))]),
            unitCapacity: 900
        );
    }
}
