using MathNet.Numerics.Statistics;
using MovingEdge.Neural;

namespace MovingEdge.Forecasting;

/// <summary>Trains one LSTM for all sites, on each site's standardised demand: a day of steps in, the horizon out.</summary>
internal static class LstmTraining
{
    public const string Bayesian = "blstm",
        Plain = "lstm";

    private const double MaxGradientNorm = 1,
        InitialWeightStd = 0.02;

    public static TrainedModel Train(
        string kind,
        Scenario scenario,
        DemandHistory training,
        int horizon,
        TrainingSettings settings,
        IProgress<WorkDone>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var shape = new LstmShape(1, settings.Hidden, horizon, scenario.Timeline.StepsPerDay);
        SiteScale[] scales = [.. scenario.Sites.WithDemand.Select(site => ScaleOf(scenario.Sites[site].Id, training.Observed(site)))];
        Sequence[] sequences =
        [
            .. scenario.Sites.WithDemand.Zip(scales).SelectMany(site => Sequences(training, site.First, site.Second, shape)),
        ];
        if (sequences.Length == 0)
        {
            throw new BadInputException(
                $"Too little history to train {kind}: it needs {shape.Steps + horizon} steps (a day and the horizon) before {scenario.Timeline.Local(training.End)}, "
                    + $"and there are {training.Length}. Add history, move periods.train_until later, or use the policy calibrated."
            );
        }

        var random = new Random(settings.Seed);
        ILstmWeights weights =
            kind == Bayesian
                ? new GaussianWeights(
                    shape,
                    GaussianWeights.Initial(shape, InitialWeightStd, random),
                    settings.PriorStd,
                    settings.KlWeight / sequences.Length
                )
                : new PointWeights(shape, shape.InitialValues(PointWeights.Count(shape), random));
        var trainer = new LstmTrainer(shape, weights, settings.BatchSize, settings.Threads);
        var optimiser = new Adam(weights.Parameters, settings.LearningRate, MaxGradientNorm);
        for (var epoch = 0; epoch < settings.Epochs; epoch++)
        {
            var updates = trainer.Epoch(
                sequences,
                optimiser,
                random,
                fraction =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    progress?.Report(new($"Training {kind}", (epoch + fraction) / settings.Epochs));
                }
            );
            if (updates == 0)
                throw new BadInputException(
                    $"Training {kind} gave no finite loss in epoch {epoch + 1}. Lower training.learning_rate, and look for extreme demand values."
                );
        }
        progress?.Report(new($"Training {kind}", 1));

        return new(kind, [shape.Inputs, shape.Hidden, shape.Outputs, shape.Steps], weights.Parameters)
        {
            StepLength = scenario.Timeline.StepLength,
            TrainedUntil = scenario.Timeline.StartOf(training.End),
            Scales = scales,
        };
    }

    /// <summary>Standardised demand from <paramref name="from"/> on. A gap takes the value before it, or else the mean.</summary>
    public static void Standardise(DemandHistory demand, int site, SiteScale scale, Step from, Span<float> series)
    {
        var previous = double.IsNaN(demand[from, site]) && from > demand.Start ? demand.Before(from).Newest(site) : double.NaN;
        for (var i = 0; i < series.Length; i++)
        {
            previous = demand[from + i, site] is >= 0 and var value ? value : previous;
            series[i] = double.IsNaN(previous) ? 0 : (float)((previous - scale.Mean) / scale.Std);
        }
    }

    public static SiteScale ScaleOf(string id, IEnumerable<double> observed)
    {
        var (mean, std) = observed.DefaultIfEmpty().MeanStandardDeviation();
        return new(
            id,
            mean,
            std > 1e-6 * mean ? std
                : mean > 0 ? 0.01 * mean
                : 1
        );
    }

    public static IEnumerable<Sequence> Sequences(DemandHistory training, int site, SiteScale scale, LstmShape shape)
    {
        var series = new float[training.Length];
        Standardise(training, site, scale, training.Start, series);
        return from first in Enumerable.Range(0, Math.Max(0, series.Length - shape.Steps - shape.Outputs + 1))
               let target = training.Start + first + shape.Steps
               where target.Until(target + shape.Outputs).All(step => !double.IsNaN(training[step, site]))
               select new Sequence(series.AsMemory(first, shape.Steps), series.AsMemory(first + shape.Steps, shape.Outputs));
    }
}
