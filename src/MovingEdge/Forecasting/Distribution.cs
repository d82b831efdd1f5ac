using MathNet.Numerics.Distributions;

namespace MovingEdge.Forecasting;

/// <summary>What demand at one site and step may be. It is finite and not negative, and its quantiles never cross.</summary>
public sealed class Distribution
{
    private readonly double[] values;
    private readonly LevelGrid grid;

    /// <summary>Keeps the array, which must be sorted.</summary>
    internal Distribution(double[] values, LevelGrid grid)
    {
        (this.values, this.grid) = (values, grid);
        double sum = 0,
            squares = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var above = values[i] - values[0];
            (sum, squares) = (sum + (grid.Weights[i] * above), squares + (grid.Weights[i] * above * above));
        }
        (Mean, Std) = (values[0] + sum, Math.Sqrt(Math.Max(0, squares - (sum * sum))));
    }

    /// <summary>The paper's μ.</summary>
    public double Mean { get; }

    /// <summary>The paper's σ.</summary>
    public double Std { get; }

    /// <summary>Demand that may come, from low to high, each with its chance in <see cref="Weights"/>.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>The chance of each of the <see cref="Values"/>. They sum to 1.</summary>
    public ReadOnlySpan<double> Weights => grid.Weights;

    internal static Distribution Zero { get; } = Point(0);

    /// <summary>Demand that is taken as certain.</summary>
    public static Distribution Point(double demand) => FromSamples([demand]);

    /// <summary>Equally likely values. Negative ones count as zero.</summary>
    /// <exception cref="ArgumentException">There is no sample, or one is not finite.</exception>
    public static Distribution FromSamples(IEnumerable<double> samples)
    {
        var sorted = Tidy([.. samples]);
        return new(sorted, LevelGrid.OfSamples(sorted.Length));
    }

    /// <summary>Quantiles, joined and continued into the tails as a normal distribution would run. Crossed ones are sorted.</summary>
    /// <exception cref="ArgumentException">A level is repeated or outside (0, 1), or a value is not finite.</exception>
    public static Distribution FromQuantiles(IEnumerable<(double Level, double Demand)> quantiles)
    {
        var given = quantiles.OrderBy(quantile => quantile.Level).ToArray();
        if (
            given.Any(quantile => quantile.Level is not (> 0 and < 1))
            || given.DistinctBy(quantile => quantile.Level).Count() < given.Length
        )
            throw new ArgumentException("Levels must differ and lie between 0 and 1.", nameof(quantiles));
        var demands = Tidy([.. given.Select(quantile => quantile.Demand)]);
        if (given.Length == 1)
            return Point(demands[0]);

        var grid = LevelGrid.Including(given.Select(quantile => quantile.Level));
        double[] scores = [.. given.Select(quantile => Normal.InvCDF(0, 1, quantile.Level))];
        return new(Tidy([.. grid.Levels.Select(level => Line(scores, demands, Normal.InvCDF(0, 1, level)))]), grid);
    }

    /// <summary>The demand that is not exceeded with the given chance.</summary>
    public double Quantile(double level) =>
        values.Length == 1 ? values[0] : Math.Clamp(Line(grid.Levels, values, level), values[0], values[^1]);

    /// <summary>The chance that demand exceeds a capacity.</summary>
    public double ChanceAbove(double capacity)
    {
        var within = values.AsSpan().IndexOfAnyAbove(capacity);
        return within == 0 ? 1
            : within == values.Length ? 0
            : grid.IsContinuous ? 1 - Line(values.AsSpan(within - 1, 2), grid.Levels.AsSpan(within - 1, 2), capacity)
            : 1 - ((double)within / values.Length);
    }

    /// <summary>E[max(0, demand − capacity)].</summary>
    internal double MeanAbove(double capacity)
    {
        var sum = 0.0;
        for (var i = values.Length - 1; i >= 0 && values[i] > capacity; i--)
            sum += grid.Weights[i] * (values[i] - capacity);
        return sum;
    }

    internal Distribution Transformed(double multiply, double add) =>
        new([.. values.Select(value => Math.Min(Limits.Magnitude, (value * multiply) + add))], grid);

    private static double[] Tidy(double[] values)
    {
        if (values.Length == 0 || !Array.TrueForAll(values, double.IsFinite))
            throw new ArgumentException("A distribution needs at least one value, and only finite ones.", nameof(values));
        for (var i = 0; i < values.Length; i++)
            values[i] = Math.Clamp(values[i], 0, Limits.Magnitude);
        Array.Sort(values);
        return values;
    }

    /// <summary>The broken line through the points, continued past both ends.</summary>
    private static double Line(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, double x)
    {
        var i = Math.Clamp(xs.IndexOfAnyAbove(x), 1, xs.Length - 1);
        return ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1]));
    }
}

file static class SortedSpan
{
    /// <summary>The first index whose value exceeds the limit, or the length.</summary>
    public static int IndexOfAnyAbove(this ReadOnlySpan<double> sorted, double limit)
    {
        var index = 0;
        while (index < sorted.Length && sorted[index] <= limit)
            index++;
        return index;
    }
}
