using System.Numerics.Tensors;

namespace MovingEdge.Neural;

/// <summary>
/// A multi-layer perceptron with ReLU between its layers. Each layer's parameters are [inputs, bias][outputs], in one flat
/// array. One thread uses it at a time.
/// </summary>
internal sealed class Mlp
{
    private static readonly int Width = (int)Lanes.Widest / 32;

    private readonly Layer[] layers;
    private int count;

    public Mlp(int[] sizes, float[] parameters, int batchSize)
    {
        Parameters = parameters;
        layers =
        [
            .. Enumerable.Range(0, sizes.Length - 1).Select(i => new Layer(sizes[i], sizes[i + 1], Count(sizes[..(i + 1)]), batchSize)),
        ];
        Reload();
    }

    public float[] Parameters { get; }

    public static int Count(int[] sizes) => sizes.Zip(sizes.Skip(1), (inputs, outputs) => (inputs + 1) * outputs).Sum();

    /// <summary>Uniform in ±1/√inputs.</summary>
    public static float[] Initial(int[] sizes, Random random) =>
        [
            .. sizes
                .Zip(sizes.Skip(1))
                .SelectMany(layer =>
                    Enumerable
                        .Range(0, (layer.First + 1) * layer.Second)
                        .Select(_ => ((2 * random.NextSingle()) - 1) / MathF.Sqrt(layer.First))
                ),
        ];

    /// <summary>Call after <see cref="Parameters"/> have changed.</summary>
    public void Reload()
    {
        foreach (var layer in layers)
            CopyRows(Parameters.AsSpan(layer.Offset), layer.Outputs, layer.Weights.Span, layer.Padded, layer.Inputs + 1, layer.Outputs);
    }

    /// <summary>From inputs [case][input] to outputs [case][output].</summary>
    public void Forward(ReadOnlySpan<float> inputs, Span<float> outputs)
    {
        var stride = layers[0].Inputs;
        count = inputs.Length / stride;
        foreach (var layer in layers)
        {
            CopyRows(inputs, stride, layer.Feed, layer.Inputs + 1, count, layer.Inputs);
            var sums = layer.Sums.Span[..(count * layer.Padded)];
            Multiply(layer.Fed(count), layer.Weights.Span, sums, layer.Padded);
            if (layer != layers[^1])
                TensorPrimitives.Max(sums, 0, sums);
            inputs = sums;
            stride = layer.Padded;
        }
        CopyRows(inputs, stride, outputs, layers[^1].Outputs, count, layers[^1].Outputs);
    }

    /// <summary>From the loss's gradient in the last outputs to its gradient in the parameters.</summary>
    public void Backward(ReadOnlySpan<float> outputGradient, Span<float> gradient)
    {
        CopyRows(outputGradient, layers[^1].Outputs, layers[^1].DSums.Span, layers[^1].Padded, count, layers[^1].Outputs);
        for (var i = layers.Length - 1; i >= 0; i--)
        {
            var layer = layers[i];
            Multiply(layer.Fed(count).Transposed, layer.DSums.Span, layer.Work.Span, layer.Padded);
            CopyRows(layer.Work.Span, layer.Padded, gradient[layer.Offset..], layer.Outputs, layer.Inputs + 1, layer.Outputs);
            if (i > 0)
                PassBack(layer, layers[i - 1]);
        }
    }

    private static void CopyRows(ReadOnlySpan<float> source, int sourceStride, Span<float> target, int targetStride, int rows, int columns)
    {
        for (var row = 0; row < rows; row++)
            source.Slice(row * sourceStride, columns).CopyTo(target[(row * targetStride)..]);
    }

    private static void Multiply(Strided a, ReadOnlySpan<float> b, Span<float> c, int width)
    {
        switch (Lanes.Widest)
        {
            case VectorWidth.Bits512:
                Matrix.Multiply<Lanes512>(a, b, c, width);
                break;
            case VectorWidth.Bits256:
                Matrix.Multiply<Lanes256>(a, b, c, width);
                break;
            default:
                Matrix.Multiply<Lanes128>(a, b, c, width);
                break;
        }
    }

    private void PassBack(Layer layer, Layer below)
    {
        Span<float> transposed = layer.Work.Span[..(layer.Outputs * below.Padded)],
            weights = layer.Weights.Span;
        transposed.Clear();
        for (var input = 0; input < layer.Inputs; input++)
        {
            for (var output = 0; output < layer.Outputs; output++)
                transposed[(output * below.Padded) + input] = weights[(input * layer.Padded) + output];
        }
        Span<float> dSums = below.DSums.Span[..(count * below.Padded)],
            sums = below.Sums.Span;
        Multiply(new(layer.DSums.Span, count, layer.Outputs, layer.Padded), transposed, dSums, below.Padded);
        for (var i = 0; i < dSums.Length; i++)
            dSums[i] *= sums[i] > 0 ? 1 : 0;
    }

    private sealed class Layer(int inputs, int outputs, int offset, int batchSize)
    {
        public int Inputs => inputs;
        public int Outputs => outputs;
        public int Offset => offset;
        public int Padded { get; } = Lanes.Padded(outputs, Width);

        /// <summary>Each case's inputs, then a 1 for the bias.</summary>
        public float[] Feed { get; } = [.. Enumerable.Repeat(1f, batchSize * (inputs + 1))];
        public Memory<float> Weights { get; } = Matrix.Aligned((inputs + 1) * Lanes.Padded(outputs, Width));
        public Memory<float> Sums { get; } = Matrix.Aligned(batchSize * Lanes.Padded(outputs, Width));
        public Memory<float> DSums { get; } = Matrix.Aligned(batchSize * Lanes.Padded(outputs, Width));
        public Memory<float> Work { get; } = Matrix.Aligned(Lanes.Padded(inputs + 1, Width) * Lanes.Padded(outputs, Width));

        public Strided Fed(int count) => new(Feed, count, inputs + 1, inputs + 1);
    }
}
