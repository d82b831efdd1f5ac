using System.Numerics.Tensors;

namespace MovingEdge.Forecasting.Calibrated;

/// <summary>The mean deviation from their profiles over the region's sites.</summary>
internal readonly record struct RegionDeviation(float Recent, float Today);

/// <summary>One site's centred log demand, and the features that the regression reads from it.</summary>
internal sealed class SiteSeries
{
    /// <summary>The length of a regression row: the features, then the target. A whole number of vectors.</summary>
    public const int RowLength = 24,
        Features = RowLength - 1;

    /// <summary>The feature that a forecast leans on when there is little to learn from.</summary>
    public const int MainFeature = 3;

    /// <summary>The feature that is the target's usual log demand.</summary>
    public const int LevelFeature = 11;

    /// <summary>The feature that is zero until the deviation leaves its usual range. A lasting shift moves all from the first up to it alike.</summary>
    public const int SurgeFeature = 5;

    // In one step, demand is believed up to this many times its usual peak or its last value. So a glitch is cut off, and a surge is not.
    private const double MostGrowth = 10;

    private readonly double offset,
        centre,
        peak;
    private readonly (float HalfHour, float TwoHours, float Shift, float TwoDays) rates;
    private readonly float stepsPerHour,
        usualRange;
    private Usual[] usual;
    private Recent[] recent;
    private int first,
        count;
    private double highest,
        last;

    private SiteSeries(double[] demand, double offset, double peak, FitWindow window)
    {
        var series = new float[demand.Length];
        double sum = 0,
            observed = 0;
        for (var i = 0; i < demand.Length; i++)
        {
            series[i] = MathF.Log((float)(1 + (demand[i] / offset)));
            if (!float.IsNaN(series[i]))
                (sum, observed) = (sum + series[i], observed + 1);
            if (observed <= window.StepsPerDay * (1 + window.ProfileDelay))
                FirstProfiled = i + 1;
        }
        (this.offset, this.peak, centre) = (offset, peak, sum / observed);
        TensorPrimitives.Subtract(series, (float)centre, series);

        (rates, stepsPerHour) = ((window.Rate(0.4), window.Rate(1.5), window.Rate(8), window.Rate(48)), (float)window.Steps(1));
        (usual, recent) = (DailyProfiles.Of(series, window), new Recent[window.Slot.Length]);
        for (var i = 0; i < demand.Length; i++)
            Append(series[i], demand[i]);

        var deviations = 0f;
        foreach (ref var step in recent.AsSpan(FirstProfiled..count))
            deviations += Math.Abs(step.HalfHour);
        usualRange = 0.02f + (3 * deviations / Math.Max(1, count - FirstProfiled));
    }

    /// <summary>The first position whose profile rests on a whole day.</summary>
    public int FirstProfiled { get; }

    public int StepsSinceData => recent[count - 1 - first].Age;

    /// <summary>The series, or null for a site without two days of demand that varies.</summary>
    public static SiteSeries? Of(DemandHistory known, int site, FitWindow window)
    {
        var demand = known.Column(site);
        double sum = 0,
            least = double.MaxValue,
            leastPositive = double.MaxValue,
            most = 0;
        var observed = 0;
        var (peak, last) = (UsualPeak(demand, window), 0.0);
        foreach (ref var value in demand.AsSpan())
        {
            if (value >= 0)
            {
                last = value = Believed(value, last, peak);
                (sum, observed, least, most) = (sum + value, observed + 1, double.MinNative(least, value), double.MaxNative(most, value));
                leastPositive = value > 0 && value < leastPositive ? value : leastPositive;
            }
        }
        if (observed < (window.StepsPerDay * (1.9 + window.ProfileDelay)) + window.Horizon || least == most)
            return null;

        // The offset keeps quiet hours, and counts of 0 and 1, from looking like wild swings.
        return new(demand, Math.Max(0.2 * sum / observed, least == 0 ? leastPositive : 0), peak, window);
    }

    public void Observe(double demand)
    {
        demand = Believed(demand, last, peak);
        Append(MathF.Log((float)(1 + (demand / offset))) - (float)centre, demand);
    }

    /// <summary>Frees what only the fit needed.</summary>
    public void Forget(int before)
    {
        before = Math.Max(0, before);
        (usual, recent, first) = (usual[(before - first)..], recent[(before - first)..], before);
    }

    public RegionDeviation DeviationAt(int position) => new(recent[position - first].HalfHour, recent[position - first].Shift);

    /// <summary>The deviation from the profile that was observed, or NaN.</summary>
    public float Outcome(int position) => recent[position - first] is { Age: 0 } seen ? seen.Newest : float.NaN;

    /// <summary>The demand that a deviation from the profile stands for. It is capped, lest a surge be extrapolated without end.</summary>
    public void ToDemand(int target, Span<double> deviations)
    {
        TensorPrimitives.Add(deviations, centre + usual[target - first].Profile, deviations);
        TensorPrimitives.Exp(deviations, deviations);
        foreach (ref var value in deviations)
            value = Math.Clamp(offset * (value - 1), 0, 4 * highest);
    }

    /// <summary>Writes the features for forecasting <paramref name="target"/> with data up to <paramref name="origin"/>, and returns how large an error to expect.</summary>
    public float Row(int origin, int target, RegionDeviation region, Span<float> row)
    {
        ref readonly var now = ref recent[origin - first];
        ref readonly Usual then = ref usual[target - first],
            usualNow = ref usual[origin - first];
        var likeOtherKind = Math.Clamp(now.OtherKindProduct / (now.OtherKindSquare + 0.02f), 0, 1);
        ReadOnlySpan<float> features =
        [
            0.1f,
            now.Newest,
            now.Previous,
            now.HalfHour,
            now.TwoHours,
            Surge(now),
            Ordinary(now.Shift),
            Ordinary(now.TwoDays),
            region.Recent,
            region.Today,
            then.Profile - usualNow.Profile,
            then.Profile,
            then.Sharp,
            usualNow.Sharp,
            then.SameWeekday,
            now.SameWeekday,
            then.LastDays,
            now.LastDays,
            then.OtherKind,
            now.OtherKind,
            likeOtherKind * (then.OtherKind - now.OtherKind),
            Ordinary(now.HalfHour) * usualNow.Profile,
            Math.Abs(Ordinary(now.Newest - now.TwoHours)),
        ];
        features.CopyTo(row);

        var noise =
            1e-3f + (0.25f * now.Noise) + (0.15f * now.SlowNoise) + (0.6f * then.Noise) + (0.1f * Math.Abs(now.HalfHour - now.Shift));
        return now.Age == 0 ? noise : noise * MathF.Sqrt(1 + (Math.Min(now.Age, 6 * stepsPerHour) / (stepsPerHour + target - origin)));
    }

    private static double Believed(double demand, double last, double peak) => Math.Min(demand, MostGrowth * Math.Max(last, peak));

    /// <summary>The second highest of the days' peaks, or no limit if only one day has demand.</summary>
    private static double UsualPeak(double[] demand, FitWindow window)
    {
        double highest = 0,
            second = 0;
        for (var day = 0; day < demand.Length; day += window.StepsPerDay)
        {
            var peak = TensorPrimitives.MaxNumber<double>(demand.AsSpan(day, Math.Min(window.StepsPerDay, demand.Length - day)));
            (highest, second) = peak > highest ? (peak, highest) : (highest, peak > second ? peak : second);
        }
        return second > 0 ? second : double.PositiveInfinity;
    }

    private float Ordinary(float deviation) => float.ClampNative(deviation, -usualRange, usualRange);

    /// <summary>A surge or collapse starts with its second value, so a lone spike is none, and ends with the first that is back to normal.</summary>
    private float Surge(in Recent now)
    {
        var least = float.MinNative(now.Newest, float.MinNative(now.Previous, now.HalfHour));
        var most = float.MaxNative(now.Newest, float.MaxNative(now.Previous, now.HalfHour));
        return least > usualRange ? least - (usualRange * usualRange / least)
            : most < -usualRange ? most - (usualRange * usualRange / most)
            : 0;
    }

    private void Append(float value, double demand)
    {
        ref readonly var today = ref usual[count - first];
        var (before, isGap) = (count == 0 ? default : recent[count - 1 - first], float.IsNaN(value));
        (highest, last) = isGap ? (highest, last) : (Math.Max(highest, demand), demand);

        // A gap is filled from the past: the deviation drifts toward the slower means.
        var deviation =
            isGap ? (before.TwoHours + before.TwoDays) / 2
            : count < FirstProfiled ? 0
            : value - today.Profile;
        var change =
            isGap ? before.SlowNoise
            : count < FirstProfiled ? Math.Abs(value - before.Value)
            : Math.Abs(deviation - before.Newest);
        static float Toward(float mean, float value, float rate) => mean + (rate * (value - mean));
        recent[count++ - first] = new(
            isGap ? before.Value : value,
            deviation,
            before.Newest,
            Toward(before.HalfHour, deviation, rates.HalfHour),
            Toward(before.TwoHours, deviation, rates.TwoHours),
            Toward(before.Shift, deviation, rates.Shift),
            Toward(before.TwoDays, deviation, rates.TwoDays),
            Toward(before.SameWeekday, today.SameWeekday, rates.HalfHour),
            Toward(before.LastDays, today.LastDays, rates.HalfHour),
            Toward(before.OtherKind, today.OtherKind, rates.HalfHour),
            Toward(before.OtherKindProduct, deviation * today.OtherKind, rates.TwoHours),
            Toward(before.OtherKindSquare, today.OtherKind * today.OtherKind, rates.TwoHours),
            Toward(before.Noise, change, rates.TwoHours),
            Toward(before.SlowNoise, change, rates.TwoDays),
            isGap ? before.Age + 1 : 0
        );
    }

    /// <summary>Running means, as of one step, of the deviation from the profile and of what explains it.</summary>
    private readonly record struct Recent(
        float Value,
        float Newest,
        float Previous,
        float HalfHour,
        float TwoHours,
        float Shift,
        float TwoDays,
        float SameWeekday,
        float LastDays,
        float OtherKind,
        float OtherKindProduct,
        float OtherKindSquare,
        float Noise,
        float SlowNoise,
        int Age
    );
}
