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
    public const int LevelFeature = 10;

    private readonly double offset,
        centre;
    private readonly (float HalfHour, float TwoHours, float Shift, float TwoDays) rates;
    private readonly float stepsPerHour;
    private Usual[] usual;
    private Recent[] recent;
    private int first,
        count;
    private double highest;

    private SiteSeries(double[] demand, double offset, FitWindow window)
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
        (this.offset, centre) = (offset, sum / observed);
        System.Numerics.Tensors.TensorPrimitives.Subtract(series, (float)centre, series);

        (rates, stepsPerHour) = ((window.Rate(0.4), window.Rate(1.5), window.Rate(8), window.Rate(48)), (float)window.Steps(1));
        (usual, recent) = (DailyProfiles.Of(series, window), new Recent[window.Slot.Length]);
        for (var i = 0; i < demand.Length; i++)
            Append(series[i], demand[i]);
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
        foreach (var value in demand)
        {
            if (value >= 0)
            {
                (sum, observed, least, most) = (sum + value, observed + 1, double.MinNative(least, value), double.MaxNative(most, value));
                leastPositive = value > 0 && value < leastPositive ? value : leastPositive;
            }
        }
        if (observed < (window.StepsPerDay * (1.9 + window.ProfileDelay)) + window.Horizon || least == most)
            return null;

        // The offset keeps quiet hours, and counts of 0 and 1, from looking like wild swings.
        return new(demand, Math.Max(0.2 * sum / observed, least == 0 ? leastPositive : 0), window);
    }

    public void Observe(double demand) => Append(MathF.Log((float)(1 + (demand / offset))) - (float)centre, demand);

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
        System.Numerics.Tensors.TensorPrimitives.Add(deviations, centre + usual[target - first].Profile, deviations);
        System.Numerics.Tensors.TensorPrimitives.Exp(deviations, deviations);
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
            now.Shift,
            now.TwoDays,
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
            now.TwoHours * (then.Profile - usualNow.Profile),
            now.HalfHour * usualNow.Profile,
            Math.Abs(now.Newest - now.TwoHours),
        ];
        features.CopyTo(row);

        var noise =
            1e-3f + (0.25f * now.Noise) + (0.15f * now.SlowNoise) + (0.6f * then.Noise) + (0.1f * Math.Abs(now.HalfHour - now.Shift));
        return now.Age == 0 ? noise : noise * MathF.Sqrt(1 + (Math.Min(now.Age, 6 * stepsPerHour) / (stepsPerHour + target - origin)));
    }

    private void Append(float value, double demand)
    {
        ref readonly var today = ref usual[count - first];
        var (before, isGap) = (count == 0 ? default : recent[count - 1 - first], float.IsNaN(value));
        highest = demand > highest ? demand : highest;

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
