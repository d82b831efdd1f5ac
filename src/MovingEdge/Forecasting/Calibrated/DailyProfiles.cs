using System.Numerics.Tensors;

namespace MovingEdge.Forecasting.Calibrated;

/// <summary>What earlier days say of a step's log demand. All but the first and last are differences from <paramref name="Profile"/>.</summary>
/// <param name="Profile">The smoothed mean of days of the same kind: working days, or days of rest.</param>
/// <param name="Sharp">The same without smoothing, which keeps scheduled spikes.</param>
/// <param name="SameWeekday">The mean of the same weekday.</param>
/// <param name="LastDays">The mean of the last few days, of any kind.</param>
/// <param name="OtherKind">The mean of days of the other kind, for a holiday that nobody announced.</param>
/// <param name="Noise">The usual size of a change from one step to the next.</param>
internal readonly record struct Usual(float Profile, float Sharp, float SameWeekday, float LastDays, float OtherKind, float Noise);

/// <summary>Builds each day's profiles from the days before it only, so the regression learns on what a forecast will have.</summary>
internal static class DailyProfiles
{
    // What a day still weighs once another of its class has come.
    private const float Memory = 0.85f;

    public static Usual[] Of(ReadOnlySpan<float> series, FitWindow window)
    {
        var slots = window.StepsPerDay;
        RunningProfile[] Profiles(int count, float memory) =>
            [.. Enumerable.Range(0, count).Select(_ => new RunningProfile(slots, memory))];
        var (kinds, sharp, weekdays) = (Profiles(2, Memory), Profiles(2, Memory), Profiles(7, Memory));
        RunningProfile all = new(slots, 0.95f),
            lastDays = new(slots, 0.5f),
            noise = new(slots, 0.9f);

        var changes = new float[series.Length];
        for (var i = 0; i < series.Length; i++)
            changes[i] = i == 0 ? float.NaN : Math.Abs(series[i] - series[i - 1]);

        var usual = new Usual[window.Slot.Length];
        var smooth = new float[series.Length];
        for (var day = 0; day < window.Weekdays.Length; day++)
        {
            if (day - 1 - window.ProfileDelay is >= 0 and var done && window.DayStarts[done] < series.Length)
            {
                var range = window.DayStarts[done]..window.DayStarts[done + 1];
                Span<int> slot = window.Slot.AsSpan(range);
                var (weekday, kind) = Classes(window.Weekdays[done]);
                sharp[kind].Add(slot, series[range]);
                Smooth(series[range], (int)window.Steps(0.5), smooth.AsSpan(range));
                foreach (var profile in (ReadOnlySpan<RunningProfile>)[all, lastDays, kinds[kind], weekdays[weekday]])
                    profile.Add(slot, smooth.AsSpan(range));
                Smooth(changes.AsSpan(range), (int)window.Steps(1), smooth.AsSpan(range));
                noise.Add(slot, smooth.AsSpan(range));
            }

            var (today, todaysKind) = Classes(window.Weekdays[day]);
            for (var i = window.DayStarts[day]; i < window.DayStarts[day + 1]; i++)
            {
                // Series are centred, so a time of day that was never seen is at the site's level.
                var slot = window.Slot[i];
                var any = all.At(slot, 0, 1e-3f);
                var profile = kinds[todaysKind].At(slot, any, 0.2f);
                usual[i] = new(
                    profile,
                    sharp[todaysKind].At(slot, profile, 1) - profile,
                    weekdays[today].At(slot, profile, 1) - profile,
                    lastDays.At(slot, profile, 0.1f) - profile,
                    kinds[1 - todaysKind].At(slot, any, 0.2f) - profile,
                    noise.At(slot, 0, 1e-3f)
                );
            }
        }
        return usual;
    }

    private static (int Weekday, int Kind) Classes(IsoDayOfWeek weekday) => ((int)weekday - 1, weekday >= IsoDayOfWeek.Saturday ? 1 : 0);

    /// <summary>A triangular moving mean that leaves gaps out.</summary>
    private static void Smooth(ReadOnlySpan<float> values, int radius, Span<float> smooth)
    {
        var length = values.Length;
        Span<float> known = stackalloc float[length],
            isKnown = stackalloc float[length],
            weights = stackalloc float[length];
        for (var i = 0; i < length; i++)
            (known[i], isKnown[i], smooth[i]) = float.IsNaN(values[i]) ? (0, 0, 0) : (values[i], 1, 0f);
        for (var shift = Math.Max(-radius, 1 - length); shift <= Math.Min(radius, length - 1); shift++)
        {
            float weight = radius + 1 - Math.Abs(shift);
            Range from = Math.Max(0, shift)..(length + Math.Min(0, shift)),
                to = Math.Max(0, -shift)..(length - Math.Max(0, shift));
            TensorPrimitives.MultiplyAdd(known[from], weight, smooth[to], smooth[to]);
            TensorPrimitives.MultiplyAdd(isKnown[from], weight, weights[to], weights[to]);
        }
        TensorPrimitives.Divide(smooth, weights, smooth);
    }

    /// <summary>A mean by time of day in which each new day fades the older ones.</summary>
    private sealed class RunningProfile(int slots, float memory)
    {
        private readonly (float Sum, float Weight)[] totals = new (float, float)[slots];

        public void Add(ReadOnlySpan<int> slot, ReadOnlySpan<float> values)
        {
            for (var i = 0; i < values.Length; i++)
            {
                ref var total = ref totals[slot[i]];
                if (!float.IsNaN(values[i]))
                    total = ((memory * total.Sum) + values[i], (memory * total.Weight) + 1);
            }
        }

        /// <summary>The mean, drawn toward a prior that counts as so many days.</summary>
        public float At(int slot, float prior, float days) => (totals[slot].Sum + (days * prior)) / (totals[slot].Weight + days);
    }
}
