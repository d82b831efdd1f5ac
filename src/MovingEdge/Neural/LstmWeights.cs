using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace MovingEdge.Neural;

/// <summary>How trained parameters become the kernel's weights, and gradients find their way back.</summary>
internal interface ILstmWeights
{
    float[] Parameters { get; }

    void Draw(Random random, Span<float> weights);

    /// <summary>Carries the last draw's gradient to the parameters, and returns what regularisation adds to the loss.</summary>
    double Backward(ReadOnlySpan<float> weightGradient, Span<float> gradient);
}

/// <summary>The plain LSTM. Its parameters are the weights and a second bias, as in PyTorch.</summary>
internal sealed class PointWeights(LstmShape shape, float[] parameters) : ILstmWeights
{
    public float[] Parameters => parameters;

    public static int Count(LstmShape shape) => shape.Weights + shape.Gates;

    public void Draw(Random random, Span<float> weights)
    {
        parameters.AsSpan(..shape.Weights).CopyTo(weights);
        TensorPrimitives.Add(weights[shape.Bias], parameters.AsSpan(shape.Weights), weights[shape.Bias]);
    }

    public double Backward(ReadOnlySpan<float> weightGradient, Span<float> gradient)
    {
        weightGradient.CopyTo(gradient);
        weightGradient[shape.Bias].CopyTo(gradient[shape.Weights..]);
        return 0;
    }
}

/// <summary>
/// Bayes by Backprop (Blundell et al., 2015): each recurrent weight is μ + σ ε with σ = softplus ρ, under the prior
/// N(0, priorStd²). The head is plain. Its parameters are μ, the head, then ρ.
/// </summary>
internal sealed class GaussianWeights(LstmShape shape, float[] parameters, double priorStd = 1, double klWeight = 0) : ILstmWeights
{
    private readonly double[] noise = new double[shape.RecurrentWeights];
    private readonly float[] sigma = new float[shape.RecurrentWeights],
        work = new float[shape.RecurrentWeights];

    public float[] Parameters => parameters;

    private ReadOnlySpan<float> Rho => parameters.AsSpan(shape.Weights);

    public static int Count(LstmShape shape) => shape.Weights + shape.RecurrentWeights;

    public static float[] Initial(LstmShape shape, double std, Random random) =>
        [.. shape.InitialValues(shape.Weights, random), .. Enumerable.Repeat((float)Math.Log(Math.Exp(std) - 1), shape.RecurrentWeights)];

    public void Draw(Random random, Span<float> weights)
    {
        Normal.Samples(random, noise, 0, 1);
        TensorPrimitives.Exp(Rho, sigma);
        TensorPrimitives.Add(sigma, 1, sigma);
        TensorPrimitives.Log(sigma, sigma);
        TensorPrimitives.Max(sigma, 1e-7f, sigma);
        parameters.AsSpan(..shape.Weights).CopyTo(weights);
        for (var i = 0; i < noise.Length; i++)
            weights[i] += sigma[i] * (float)noise[i];
    }

    public double Backward(ReadOnlySpan<float> weightGradient, Span<float> gradient)
    {
        // KL(N(μ, σ²) ‖ N(0, s²)) = ln(s / σ) + (σ² + μ²) / 2s² − ½
        var (precision, weight) = ((float)(1 / (priorStd * priorStd)), (float)klWeight);
        TensorPrimitives.Log(sigma, work);
        var squares = (double)TensorPrimitives.SumOfSquares(sigma) + TensorPrimitives.SumOfSquares(parameters.AsSpan(..noise.Length));
        var kl = (noise.Length * (Math.Log(priorStd) - 0.5)) - TensorPrimitives.Sum(work) + (squares * precision / 2);

        weightGradient.CopyTo(gradient);
        TensorPrimitives.Sigmoid(Rho, work);
        for (var i = 0; i < noise.Length; i++)
        {
            gradient[i] += weight * precision * parameters[i];
            gradient[shape.Weights + i] =
                work[i] * ((weightGradient[i] * (float)noise[i]) + (weight * ((precision * sigma[i]) - (1 / sigma[i]))));
        }
        return klWeight * kl;
    }
}
