using MovingEdge.Neural;

namespace MovingEdge.Forecasting;

/// <summary>
/// <c>blstm</c> and <c>lstm</c>. The weights are drawn once, so a forecast depends on the past alone and not on how many came before.
/// </summary>
internal sealed class LstmForecaster : IForecaster
{
    private readonly LstmShape shape;
    private readonly (int Site, SiteScale Scale)[] sites;
    private readonly float[][] draws;
    private readonly LstmKernel[] kernels;
    private readonly Lock gate = new();

    public LstmForecaster(TrainedModel model, Scenario scenario, TrainingSettings settings)
    {
        shape = new(model.Shape[0], model.Shape[1], model.Shape[2], model.Shape[3]);
        if (model.StepLength != scenario.Timeline.StepLength)
            throw Misfit(
                $"was trained on steps of {Wording.Span(model.StepLength)}, and the scenario's are {Wording.Span(scenario.Timeline.StepLength)}"
            );
        var scales = model.Scales.ToDictionary(scale => scale.Site);
        sites =
        [
            .. scenario.Sites.WithDemand.Select(site =>
                (site, scales.GetValueOrDefault(scenario.Sites[site].Id) ?? throw Misfit($"has not seen site '{scenario.Sites[site].Id}'"))
            ),
        ];

        var isBayesian = model.Kind == LstmTraining.Bayesian;
        ILstmWeights weights = isBayesian ? new GaussianWeights(shape, model.Parameters) : new PointWeights(shape, model.Parameters);
        var random = new Random(settings.Seed);
        draws = [.. Enumerable.Range(0, isBayesian ? settings.Samples : 1).Select(_ => new float[shape.Weights])];
        foreach (var draw in draws)
            weights.Draw(random, draw);
        kernels = [.. draws.Take(settings.Threads).Select(_ => LstmKernel.Create(shape, training: false))];
    }

    public Forecast Predict(DemandHistory past, int horizon)
    {
        if (horizon > shape.Outputs)
            throw Misfit($"forecasts {shape.Outputs} steps, and the horizon is {horizon}");
        var inputs = new float[sites.Length * shape.Steps];
        for (var i = 0; i < sites.Length; i++)
            LstmTraining.Standardise(
                past,
                sites[i].Site,
                sites[i].Scale,
                past.End - shape.Steps,
                inputs.AsSpan(i * shape.Steps, shape.Steps)
            );

        var outputs = Run(inputs);
        var bySite = Enumerable.Repeat(Enumerable.Repeat(Distribution.Zero, horizon).ToArray(), past.SiteCount).ToArray();
        foreach (var (i, (site, scale)) in sites.Index())
        {
            bySite[site] =
            [
                .. Enumerable
                    .Range(0, horizon)
                    .Select(lead =>
                        Distribution.FromSamples(outputs.Select(output => scale.Mean + (scale.Std * output[(i * shape.Outputs) + lead])))
                    ),
            ];
        }
        return new(bySite);
    }

    private static BadInputException Misfit(string problem) =>
        new($"The model {problem}. Train one for this scenario with `moving-edge train`.");

    /// <summary>Outputs [draw][site][lead].</summary>
    private float[][] Run(float[] inputs)
    {
        float[][] outputs = [.. draws.Select(_ => new float[sites.Length * shape.Outputs])];
        var taken = -1;
        lock (gate)
        {
            Parallel.ForEach(
                kernels,
                kernel =>
                {
                    for (int draw; (draw = Interlocked.Increment(ref taken)) < draws.Length;)
                    {
                        kernel.Load(draws[draw]);
                        for (var first = 0; first < sites.Length; first += LstmKernel.Block)
                        {
                            var count = Math.Min(LstmKernel.Block, sites.Length - first);
                            kernel.Forward(
                                inputs.AsSpan(first * shape.Steps),
                                outputs[draw].AsSpan(first * shape.Outputs, count * shape.Outputs)
                            );
                        }
                    }
                }
            );
        }
        return outputs;
    }
}
