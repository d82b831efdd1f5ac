using System.Numerics.Tensors;

namespace MovingEdge.Neural;

/// <summary>Adam (Kingma and Ba, 2015), after clipping the gradient's norm.</summary>
internal sealed class Adam(float[] parameters, double learningRate, double maxNorm = double.PositiveInfinity)
{
    private const float Beta1 = 0.9f,
        Beta2 = 0.999f,
        Epsilon = 1e-8f;

    private readonly float[] mean = new float[parameters.Length],
        square = new float[parameters.Length],
        work = new float[parameters.Length];
    private int updates;

    public double LearningRate { get; set; } = learningRate;

    /// <summary>Takes one step. If the loss or its gradient is not finite, changes nothing and returns false.</summary>
    public bool Update(double loss, ReadOnlySpan<float> gradient)
    {
        var norm = TensorPrimitives.Norm(gradient);
        if (!double.IsFinite(loss) || !float.IsFinite(norm))
            return false;

        updates++;
        TensorPrimitives.Multiply(gradient, norm > maxNorm ? (float)(maxNorm / norm) : 1, work);
        TensorPrimitives.Lerp(work, mean, Beta1, mean);
        TensorPrimitives.Multiply(work, work, work);
        TensorPrimitives.Lerp(work, square, Beta2, square);

        // θ −= rate · m̂ / (√v̂ + ε)
        TensorPrimitives.Multiply(square, (float)(1 / (1 - Math.Pow(Beta2, updates))), work);
        TensorPrimitives.Sqrt(work, work);
        TensorPrimitives.Add(work, Epsilon, work);
        TensorPrimitives.Divide(mean, work, work);
        TensorPrimitives.MultiplyAdd(work, (float)(-LearningRate / (1 - Math.Pow(Beta1, updates))), parameters, parameters);
        return true;
    }
}
