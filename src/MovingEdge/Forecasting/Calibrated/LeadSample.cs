using System.Buffers;
using System.Numerics.Tensors;
using MovingEdge.Neural;
using static MovingEdge.Forecasting.Calibrated.SiteSeries;

namespace MovingEdge.Forecasting.Calibrated;

/// <summary>The weighted sums of products of regression rows. They add, so folds and sites can be pooled.</summary>
internal sealed class NormalEquations
{
    private const double Ridge = 0.3,
        MainPrior = 0.7,
        SurgePrior = 3;

    public float[] Sums { get; } = new float[RowLength * RowLength];

    public double Rows { get; set; }

    public NormalEquations Plus(NormalEquations other, double weight = 1)
    {
        var sum = new NormalEquations { Rows = Rows + (weight * other.Rows) };
        TensorPrimitives.MultiplyAdd(other.Sums, (float)weight, Sums, sum.Sums);
        return sum;
    }

    /// <summary>Ridge regression, drawn toward "the present deviation mostly lasts".</summary>
    /// <param name="persistence">The share of a surge that is taken to last, for as long as the data has shown few.</param>
    public float[] Solve(double persistence)
    {
        Span<double> left = stackalloc double[Features * Features],
            right = stackalloc double[Features];
        for (var i = 0; i < Features; i++)
        {
            for (var j = i; j < Features; j++)
                left[(i * Features) + j] = Sums[(i * RowLength) + j];

            // The share of the diagonal outweighs the rounding of the float sums, so the matrix stays positive definite.
            left[(i * Features) + i] += (i == SurgeFeature ? 0 : Ridge) + (1e-4 * left[(i * Features) + i]);
            right[i] = Sums[(i * RowLength) + Features] + (i == MainFeature ? Ridge * MainPrior : 0);
        }

        // One made-up row of a lasting shift. Without it, a site whose noise never lasted would not follow its first surge.
        for (var i = 1; i <= SurgeFeature; i++)
        {
            right[i] += SurgePrior * persistence;
            for (var j = i; j <= SurgeFeature; j++)
                left[(i * Features) + j] += SurgePrior;
        }

        var weights = new float[Features];
        weights[MainFeature] = (float)MainPrior;
        if (PositiveDefinite.Solve(left, right))
            TensorPrimitives.ConvertTruncating<double, float>(right, weights);
        return weights;
    }
}

/// <summary>
/// One site's regression rows for one number of steps ahead. Alternate days form two folds, so that each row can be
/// judged by a fit that did not see it.
/// </summary>
internal sealed class LeadSample : IDisposable
{
    private const double HalfLifeDays = 8;

    private readonly float[] rows;
    private readonly List<(int Target, int Fold, float Scale)> cases = [];

    public LeadSample(SiteSeries series, RegionDeviation[] region, FitWindow window, int ahead)
    {
        rows = ArrayPool<float>.Shared.Rent(((window.Known / window.Stride) + 1) * RowLength);
        var (totalNoise, foldLength) = (0f, Math.Max(1, Math.Min(window.StepsPerDay, (window.Known - series.FirstProfiled) / 4)));
        for (var target = window.Known - 1; target - ahead >= series.FirstProfiled - 1; target -= window.Stride)
        {
            var row = Row(cases.Count);
            if (float.IsNaN(row[Features] = series.Outcome(target)))
                continue;
            var noise = series.Row(target - ahead, target, region[target - ahead], row);
            cases.Add((target, (window.Known - 1 - target) / foldLength % 2, noise));
            totalNoise += noise;
        }

        // Noisy and old rows count less, and busy ones more.
        var fading = (float)(-Math.Log(2) / HalfLifeDays / window.StepsPerDay);
        for (int start = 0, end; start < cases.Count; start = end)
        {
            var (fold, recency) = (Folds[cases[start].Fold], MathF.Exp(fading * (window.Known - cases[start].Target)));
            for (end = start; end < cases.Count && cases[end].Fold == cases[start].Fold; end++)
            {
                var row = Row(end);
                var weight = MathF.Sqrt(
                    recency
                        * Math.Min(3, totalNoise / cases.Count / cases[end].Scale)
                        * MathF.Exp((row[LevelFeature] + row[MainFeature]) / 2)
                );
                TensorPrimitives.Multiply(row, weight, row);
                cases[end] = cases[end] with { Scale = cases[end].Scale * weight };
            }
            AddProducts(rows.AsSpan((start * RowLength)..(end * RowLength)), fold.Sums);
            fold.Rows += recency * (end - start);
        }
    }

    public NormalEquations[] Folds { get; } = [new(), new()];

    /// <summary>Each row's error under the other fold's fit, in units of its expected size, oldest first.</summary>
    public (int Target, float Error)[] Errors(float[][] weightsWithoutFold, int from)
    {
        var errors = new (int, float)[cases.FindLastIndex(entry => entry.Target >= from) + 1];
        for (var i = 0; i < errors.Length; i++)
            errors[^(i + 1)] = (
                cases[i].Target,
                (Row(i)[Features] - TensorPrimitives.Dot(Row(i)[..Features], weightsWithoutFold[cases[i].Fold])) / cases[i].Scale
            );
        return errors;
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(rows);

    private static void AddProducts(ReadOnlySpan<float> rows, Span<float> sums)
    {
        var transposed = new Strided(rows, rows.Length / RowLength, RowLength, RowLength).Transposed;
        if (Lanes.Widest == VectorWidth.Bits128)
            Matrix.Multiply<Lanes128>(transposed, rows, sums, RowLength, add: true);
        else
            Matrix.Multiply<Lanes256>(transposed, rows, sums, RowLength, add: true);
    }

    private Span<float> Row(int index) => rows.AsSpan(index * RowLength, RowLength);
}
