using MovingEdge.Neural;

namespace MovingEdge.Risk;

/// <summary>A question to the semidefinite program, and its answer.</summary>
internal readonly record struct CvarCase(double Mean, double Std, double Capacity, double Answer);

/// <summary>
/// The paper's five-layer MLP, which imitates the semidefinite program. Inputs and output are divided by the inputs' sum,
/// so one network serves sites of any size.
/// </summary>
internal sealed class LearnedCvar(TrainedModel model) : IRiskMeasure
{
    public const string Kind = "mlp";

    private const int BatchSize = 64;
    private const double LearningRate = 1e-3;

    private readonly Mlp network = new(model.Shape, model.Parameters, batchSize: 1);
    private readonly Lock gate = new();

    public static int[] Shape => [3, 256, 128, 64, 32, 1];

    public static TrainedModel Train(CvarCase[] cases, int epochs, Random random, Action<double> progress)
    {
        var network = new Mlp(Shape, Mlp.Initial(Shape, random), BatchSize);
        var optimiser = new Adam(network.Parameters, LearningRate, maxNorm: 1);
        float[] inputs = new float[3 * BatchSize],
            errors = new float[BatchSize],
            gradient = new float[network.Parameters.Length];
        for (var epoch = 0; epoch < epochs; epoch++)
        {
            progress((double)epoch / epochs);

            // Without a falling rate the last updates leave noise as large as a typical overload.
            optimiser.LearningRate = LearningRate * (1 - ((double)epoch / epochs));
            random.Shuffle(cases);
            foreach (var batch in cases.Chunk(BatchSize))
            {
                double[] sizes =
                [
                    .. batch.Select((question, i) => Encode(question.Mean, question.Std, question.Capacity, inputs.AsSpan(3 * i))),
                ];
                network.Forward(inputs.AsSpan(0, 3 * batch.Length), errors);
                var loss = 0.0;
                for (var i = 0; i < batch.Length; i++)
                {
                    var error = errors[i] - (batch[i].Answer / sizes[i]);
                    (loss, errors[i]) = (loss + (error * error / batch.Length), (float)(2 * error / batch.Length));
                }
                network.Backward(errors, gradient);
                optimiser.Update(loss, gradient);
                network.Reload();
            }
        }
        progress(1);
        return new(Kind, Shape, network.Parameters);
    }

    public double Excess(Distribution demand, Site site, int units) => Math.Max(0, Estimate(demand.Mean, demand.Std, site.Capacity(units)));

    public double Estimate(double mean, double std, double capacity)
    {
        Span<float> inputs = stackalloc float[3],
            output = stackalloc float[1];
        var size = Encode(mean, std, capacity, inputs);
        lock (gate)
            network.Forward(inputs, output);
        return size * output[0];
    }

    private static double Encode(double mean, double std, double capacity, Span<float> inputs)
    {
        var size = Math.Max(mean + std + capacity, 1e-12);
        (inputs[0], inputs[1], inputs[2]) = ((float)(mean / size), (float)(std / size), (float)(capacity / size));
        return size;
    }
}
