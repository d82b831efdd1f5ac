namespace MovingEdge.Forecasting.Calibrated;

/// <summary>The steps that one day's model learns from and forecasts, with their local calendar. Positions count from <see cref="Start"/>.</summary>
internal sealed class FitWindow
{
    /// <summary>The days of history that a fit reads.</summary>
    public const int Days = 42;

    // Past this many regression rows, a fit takes every n-th step.
    private const int RowBudget = 2_500_000,
        FewestRowsPerSite = 300,
        MostRowsPerSite = 7_000;

    public FitWindow(Scenario scenario, Step start, Step midnight, int horizon, LevelGrid grid)
    {
        (Scenario, Start, Midnight, Horizon, Grid) = (scenario, Step.Min(start, midnight), midnight, horizon, grid);
        var timeline = scenario.Timeline;
        StepsPerDay = timeline.StepsPerDay;
        Knots = [.. KnotsUpTo(horizon)];

        // A day can have 25 hours.
        LocalDateTime[] local = [.. Start.Until(midnight + StepsPerDay + (StepsPerDay / 12) + 1 + horizon).Select(timeline.LocalAt)];
        Slot = [.. local.Select(time => (int)(time.NanosecondOfDay / timeline.StepLength.TotalNanoseconds))];
        DayStarts = [.. Enumerable.Range(0, local.Length).Where(i => i == 0 || local[i].Date != local[i - 1].Date), local.Length];
        Weekdays =
        [
            .. DayStarts.SkipLast(1).Select(i => scenario.Holidays.Contains(local[i].Date) ? IsoDayOfWeek.Sunday : local[i].DayOfWeek),
        ];

        var rowsPerSite = Math.Clamp(RowBudget / Knots.Length / scenario.Sites.Count, FewestRowsPerSite, MostRowsPerSite);
        Stride = (Known / rowsPerSite) + 1;
        while (MathNet.Numerics.Euclid.GreatestCommonDivisor(Stride, StepsPerDay) > 1)
            Stride++;
    }

    public Scenario Scenario { get; }
    public Step Start { get; }
    public Step Midnight { get; }
    public int Horizon { get; }
    public LevelGrid Grid { get; }
    public int StepsPerDay { get; }

    /// <summary>The positions before midnight: all that the fit may see.</summary>
    public int Known => Midnight - Start;

    /// <summary>The steps ahead that get their own regression: 1, 2, 3, 4, 6, 8, 12, …. Those between are interpolated.</summary>
    public int[] Knots { get; }

    /// <summary>The steps between regression rows. It shares no factor with the day, so rows meet every time of day.</summary>
    public int Stride { get; }

    /// <summary>Each position's step of the local day.</summary>
    public int[] Slot { get; }

    /// <summary>Each local day's first position, and then the end.</summary>
    public int[] DayStarts { get; }

    /// <summary>Each local day's weekday. A holiday is a Sunday.</summary>
    public IsoDayOfWeek[] Weekdays { get; }

    /// <summary>The newest days that a profile skips, so that it is older than any forecast made with it.</summary>
    public int ProfileDelay => (Horizon - 1) / StepsPerDay;

    /// <summary>The weight of the newest value in a running mean with this half-life.</summary>
    public float Rate(double hours) => (float)(1 - Math.Pow(0.5, Scenario.Timeline.StepLength.TotalHours / hours));

    public double Steps(double hours) => Duration.FromHours(hours) / Scenario.Timeline.StepLength;

    private static IEnumerable<int> KnotsUpTo(int horizon)
    {
        var knot = 1;
        for (
            ;
            knot < horizon;
            knot =
                    knot == 1 ? 2
                    : int.IsPow2(knot) ? knot * 3 / 2
                    : knot * 4 / 3
        )
            yield return knot;
        yield return knot;
    }
}
