using MovingEdge.Neural;

namespace MovingEdge.Tests.Library;

public sealed class NetworkTests
{
    private static readonly JsonNode Reference = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder.Fixtures, "lstm.json")))!;

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Lstm_agrees_with_PyTorch_at_every_vector_width(int bits)
    {
        Sequence[] batch = [.. Reference["x"]!.AsArray().Zip(Reference["y"]!.AsArray(), (x, y) => new Sequence(Flat(x), Flat(y)))];
        var shape = new LstmShape(Inputs: 2, Hidden: 5, Outputs: 4, Steps: batch[0].Inputs.Length / 2);
        var (model, random) = (new PointWeights(shape, Parameters(Reference["weights"]!)), new Random(0));

        var (kernel, weights, outputs) = (
            LstmKernel.Create(shape, training: false, (VectorWidth)bits),
            new float[shape.Weights],
            new float[batch.Length * shape.Outputs]
        );
        model.Draw(random, weights);
        kernel.Load(weights);
        kernel.Forward(Flat(Reference["x"]), outputs);
        AssertClose(Flat(Reference["output"]), outputs, 5e-7);

        var (trainer, adam) = (
            new LstmTrainer(shape, model, batch.Length, threads: 1, (VectorWidth)bits),
            new Adam(model.Parameters, 0.01)
        );
        Assert.Equal((double)Reference["loss"]!, trainer.Loss(batch, random), 5e-7);
        AssertClose(Parameters(Reference["gradients"]!), trainer.Gradient, 5e-7);
        foreach (var expected in Flat(Reference["adam_losses"]))
        {
            var loss = trainer.Loss(batch, random);
            Assert.Equal(expected, loss, 2e-6);
            adam.Update(loss, trainer.Gradient);
        }
    }

    [Theory]
    [InlineData(128, 3, 7)]
    [InlineData(256, 11, 15)]
    [InlineData(512, 19, 40)]
    public void Bayesian_gradients_agree_with_finite_differences(int bits, int hidden, int steps)
    {
        var (shape, random) = (new LstmShape(1, hidden, 3, steps), new Random(hidden));
        var model = new GaussianWeights(shape, GaussianWeights.Initial(shape, 0.3, random), priorStd: 0.7, klWeight: 0.002);
        Sequence[] batch = [.. Enumerable.Range(0, 21).Select(_ => new Sequence(Noise(steps, random), Noise(3, random)))];
        var trainer = new LstmTrainer(shape, model, batch.Length, threads: 2, (VectorWidth)bits);
        AssertGradient(model.Parameters, () => trainer.Loss(batch, new(7)), trainer.Gradient, 0.01f, random);
    }

    [Fact]
    public void Mlp_gradients_agree_with_finite_differences()
    {
        // With this seed no unit sits on the ReLU's kink, where finite differences mean nothing.
        var (shape, random) = (new[] { 3, 19, 7, 2 }, new Random(2));
        var (network, inputs, outputs, gradient) = (
            new Mlp(shape, Mlp.Initial(shape, random), 5),
            Noise(15, random),
            new float[10],
            new float[Mlp.Count(shape)]
        );
        AssertGradient(
            network.Parameters,
            () =>
            {
                network.Reload();
                network.Forward(inputs, outputs);
                network.Backward(outputs, gradient);
                return outputs.Sum(output => (double)output * output / 2);
            },
            gradient,
            0.001f,
            random
        );
    }

    [Fact]
    public void Networks_have_the_papers_sizes()
    {
        var shape = new LstmShape(1, 50, 12, 144);
        Assert.Equal((21_412, 11_212, 44_289), (GaussianWeights.Count(shape), PointWeights.Count(shape), Mlp.Count(LearnedCvar.Shape)));
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    public void Loss_that_is_not_finite_never_updates_a_weight(float target)
    {
        var (shape, random) = (new LstmShape(1, 4, 1, 5), new Random(1));
        var model = new GaussianWeights(shape, GaussianWeights.Initial(shape, 0.1, random));
        float[] before = [.. model.Parameters];
        Assert.Equal(
            0,
            new LstmTrainer(shape, model, 4, 1).Epoch([new(Noise(5, random), new[] { target })], new(model.Parameters, 0.1), random)
        );
        Assert.Equal(before, model.Parameters);
    }

    private static void AssertGradient(float[] parameters, Func<double> loss, float[] gradient, float step, Random random)
    {
        loss();
        float[] exact = [.. gradient];
        foreach (var i in Enumerable.Range(0, 150).Select(_ => random.Next(parameters.Length)))
        {
            var value = parameters[i];
            parameters[i] = value + step;
            var above = loss();
            parameters[i] = value - step;
            Assert.Equal((above - loss()) / (2 * step), exact[i], (0.02 * Math.Abs(exact[i])) + (4e-7 / step));
            parameters[i] = value;
        }
    }

    private static float[] Noise(int count, Random random) => [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextSingle()) - 1)];

    private static float[] Flat(JsonNode? node) => node is JsonArray items ? [.. items.SelectMany(Flat)] : [(float)(double)node!];

    /// <summary>From PyTorch's layout to ours.</summary>
    private static float[] Parameters(JsonNode all)
    {
        IEnumerable<float> Transposed(string name) =>
            Enumerable.Range(0, all[name]![0]!.AsArray().Count).SelectMany(column => all[name]!.AsArray().Select(row => Flat(row)[column]));
        return
        [
            .. Transposed("weight_hh_l0"),
            .. Transposed("weight_ih_l0"),
            .. Flat(all["bias_ih_l0"]),
            .. Transposed("head_weight"),
            .. Flat(all["head_bias"]),
            .. Flat(all["bias_hh_l0"]),
        ];
    }

    private static void AssertClose(float[] expected, float[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
