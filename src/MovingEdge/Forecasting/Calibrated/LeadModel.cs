using MathNet.Numerics.Distributions;

namespace MovingEdge.Forecasting.Calibrated;

/// <summary>What sites have in common at one number of steps ahead: how much of a surge lasts, the sums of each fold, and the quantiles of their errors.</summary>
internal sealed record PooledLead(double Persistence, NormalEquations[] Folds, float[] Quantiles);

/// <summary>One site's regression for one number of steps ahead, with the quantiles of its errors (cross-conformal prediction).</summary>
internal sealed class LeadModel
{
    // The other sites weigh as much as this many days of the site's own.
    private const double PooledDays = 4,
        PooledErrorDays = 3;

    private const double SurgeHalfLifeHours = 12;
    private const int ErrorDays = 14,
        AdaptationDays = 7;
    private const float AdaptationPerDay = 2,
        MostAdaptation = 0.7f;

    private readonly float epsilon,
        rate;
    private readonly int median,
        bound;
    private float adaptation;

    public LeadModel(LeadSample sample, PooledLead pooled, FitWindow window)
    {
        (median, bound) = (window.Grid.IndexOf(0.5), window.Grid.IndexOf(1 - window.Scenario.Sla.Epsilon));
        (epsilon, rate) = ((float)window.Scenario.Sla.Epsilon, AdaptationPerDay / window.StepsPerDay);

        var rowsPerDay = (double)window.StepsPerDay / window.Stride;
        var share = PooledDays * Math.Max(rowsPerDay, window.StepsPerDay) / Math.Max(1, pooled.Folds.Sum(fold => fold.Rows));
        NormalEquations[] folds = [.. sample.Folds.Zip(pooled.Folds, (own, others) => own.Plus(others, share))];
        Weights = folds[0].Plus(folds[1]).Solve(pooled.Persistence);

        var errors = sample.Errors([folds[1].Solve(pooled.Persistence), folds[0].Solve(pooled.Persistence)], FirstError(window));
        var trust = (float)(errors.Length / (errors.Length + (PooledErrorDays * Math.Max(48, rowsPerDay))));
        Quantiles =
        [
            .. QuantilesOf([.. errors.Select(entry => entry.Error)], window.Grid)
                .Zip(pooled.Quantiles, (own, others) => others + (trust * (own - others))),
        ];
        foreach (var (target, error) in errors)
        {
            if (target >= window.Known - (AdaptationDays * window.StepsPerDay))
                Adapt(error, Math.Min(window.Stride, 6));
        }
    }

    public float[] Weights { get; }

    private float[] Quantiles { get; }

    public static PooledLead Pool(IReadOnlyList<LeadSample> samples, FitWindow window, int ahead)
    {
        NormalEquations[] folds =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(fold => samples.Aggregate(new NormalEquations(), (sum, sample) => sum.Plus(sample.Folds[fold]))),
        ];
        var persistence = Math.Pow(0.5, ahead / window.Steps(SurgeHalfLifeHours));
        float[][] weights = [folds[1].Solve(persistence), folds[0].Solve(persistence)];
        var thinning = 1 + (samples.Count / 8);
        return new(
            persistence,
            folds,
            QuantilesOf(
                [
                    .. samples
                        .SelectMany(sample => sample.Errors(weights, FirstError(window)))
                        .Where((_, i) => i % thinning == 0)
                        .Select(entry => entry.Error),
                ],
                window.Grid
            )
        );
    }

    /// <summary>Adaptive conformal prediction: an exceeded bound widens the spread, and each bound that holds narrows it a little.</summary>
    public void Adapt(float error, int steps = 1)
    {
        var exceeded = error > Quantiles[median] + (MathF.Exp(adaptation) * (Quantiles[bound] - Quantiles[median])) ? 1 : 0;
        adaptation = Math.Clamp(
            adaptation + (Math.Sign(bound - median) * steps * rate * (exceeded - epsilon)),
            -MostAdaptation,
            MostAdaptation
        );
    }

    /// <summary>Adds a share of the error's quantiles, as adapted so far.</summary>
    public void AddQuantiles(double share, Span<double> sums)
    {
        var spread = Math.Exp(adaptation);
        for (var i = 0; i < sums.Length; i++)
            sums[i] += share * (Quantiles[median] + (spread * (Quantiles[i] - Quantiles[median])));
    }

    private static int FirstError(FitWindow window) => window.Known - (ErrorDays * window.StepsPerDay);

    private static float[] QuantilesOf(float[] errors, LevelGrid grid)
    {
        if (errors.Length < 8)
            return [.. grid.Levels.Select(level => (float)Normal.InvCDF(0, 2, level))];
        Array.Sort(errors);
        return [.. grid.Levels.Select(level => errors[Math.Min(errors.Length - 1, (int)(level * (errors.Length + 1)))])];
    }
}
