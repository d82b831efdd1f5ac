using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MovingEdge.Neural;

/// <summary>Runs a block of sequences through an LSTM, forward and back. One thread uses it at a time.</summary>
internal abstract class LstmKernel
{
    /// <summary>The most sequences in one call. Their activations for a day of steps stay in the processor's cache.</summary>
    public const int Block = 16;

    /// <summary>The floating-point operations of the matrix products so far, without padding.</summary>
    public long Operations { get; protected set; }

    public static LstmKernel Create(LstmShape shape, bool training, VectorWidth? width = null) =>
        (width ?? Lanes.Widest) switch
        {
            VectorWidth.Bits512 => new LstmKernel<Lanes512>(shape, training),
            VectorWidth.Bits256 => new LstmKernel<Lanes256>(shape, training),
            _ => new LstmKernel<Lanes128>(shape, training),
        };

    /// <summary>Takes the weights for the calls that follow.</summary>
    public abstract void Load(ReadOnlySpan<float> weights);

    /// <summary>From inputs [sequence][step][input] to outputs [sequence][output].</summary>
    public abstract void Forward(ReadOnlySpan<float> inputs, Span<float> outputs);

    /// <summary>From the loss's gradient in the last outputs to its gradient in the weights.</summary>
    public abstract void Backward(ReadOnlySpan<float> outputGradient, Span<float> weightGradient);
}

/// <summary>
/// Vectors run along a sequence's gates, so ten sites waste no lanes. A gate's last vector overruns into the next gate;
/// those lanes end in padding or are overwritten.
/// </summary>
internal sealed unsafe class LstmKernel<T> : LstmKernel
    where T : struct, ILanes<T>
{
    // A gradient that has faded this far no longer changes a float sum, and is on its way to slow denormals.
    private const float Faded = 1e-7f;

    // The weight gradient is summed once for this many steps, since a longer product runs nearer the peak.
    private const int Stride = 6;

    private readonly LstmShape shape;
    private readonly int hiddenWidth,
        sourceWidth,
        gateWidth,
        slots;
    private readonly float[] head;
    private readonly Memory<float> recurrent; // [sources][gates]
    private readonly Memory<float> backward; // [gates][hidden]: the transpose of its first rows
    private readonly Memory<float> slope; // [gates]: ½ for a sigmoid, 1 for tanh
    private readonly Memory<float> sources,
        cells,
        gates; // [step][sequence][…]
    private readonly Memory<float> sums; // [sequence][gates]: small, so that the product writes to the nearest cache
    private readonly Memory<float> dHidden,
        dCell,
        dGates,
        dRecurrent;
    private int count;

    public LstmKernel(LstmShape shape, bool training)
    {
        this.shape = shape;
        (hiddenWidth, sourceWidth) = (Lanes.Padded(shape.Hidden, T.Count), Lanes.Padded(shape.Sources, T.Count));
        gateWidth = Lanes.Padded((3 * shape.Hidden) + hiddenWidth, T.Count);
        slots = training ? shape.Steps + 1 : 2;
        head = new float[shape.Weights - shape.RecurrentWeights];
        (recurrent, slope) = (Matrix.Aligned(shape.Sources * gateWidth), Matrix.Aligned(gateWidth));
        (sources, cells) = (Matrix.Aligned(slots * Block * sourceWidth), Matrix.Aligned(slots * Block * hiddenWidth));
        gates = Matrix.Aligned((slots - 1) * Block * gateWidth);
        sums = training ? Matrix.Aligned(Block * gateWidth) : gates;
        slope.Span.Fill(0.5f);
        slope.Span.Slice(2 * shape.Hidden, shape.Hidden).Fill(1);
        if (training)
        {
            (backward, dRecurrent) = (Matrix.Aligned(shape.Gates * hiddenWidth), Matrix.Aligned(shape.Sources * gateWidth));
            (dHidden, dCell, dGates) = (
                Matrix.Aligned(Block * hiddenWidth),
                Matrix.Aligned(Block * hiddenWidth),
                Matrix.Aligned(Stride * Block * gateWidth)
            );
        }
    }

    public override void Load(ReadOnlySpan<float> weights)
    {
        weights[shape.RecurrentWeights..].CopyTo(head);
        for (var source = 0; source < shape.Sources; source++)
            weights.Slice(source * shape.Gates, shape.Gates).CopyTo(recurrent.Span[(source * gateWidth)..]);
        var transposed = backward.Span;
        for (var gate = 0; gate < shape.Gates && !transposed.IsEmpty; gate++)
        {
            for (var unit = 0; unit < shape.Hidden; unit++)
                transposed[(gate * hiddenWidth) + unit] = weights[(unit * shape.Gates) + gate];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Forward(ReadOnlySpan<float> inputs, Span<float> outputs)
    {
        count = outputs.Length / shape.Outputs;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Block);
        SourcesAt(0).Clear();
        CellsAt(0).Clear();
        for (var step = 0; step < shape.Steps; step++)
        {
            var feed = SourcesAt(step);
            for (var sequence = 0; sequence < count; sequence++)
            {
                var at = (sequence * sourceWidth) + shape.Hidden;
                for (var input = 0; input < shape.Inputs; input++)
                    feed[at + input] = inputs[(((sequence * shape.Steps) + step) * shape.Inputs) + input];
                feed[at + shape.Inputs] = 1;
            }
            Matrix.Multiply<T>(new(feed, count, shape.Sources, sourceWidth), recurrent.Span, sums.Span, gateWidth);
            Activate(GatesAt(step));
            Advance(step);
        }
        Operations += 2L * count * shape.Steps * shape.RecurrentWeights;

        for (var sequence = 0; sequence < count; sequence++)
        {
            Span<float> output = outputs.Slice(sequence * shape.Outputs, shape.Outputs),
                state = LastState(sequence);
            HeadRow(head, shape.Hidden).CopyTo(output);
            for (var unit = 0; unit < shape.Hidden; unit++)
                TensorPrimitives.MultiplyAdd(HeadRow(head, unit), state[unit], output, output);
        }
    }

    public override void Backward(ReadOnlySpan<float> outputGradient, Span<float> weightGradient)
    {
        var dHead = weightGradient[shape.RecurrentWeights..];
        dHead.Clear();
        dHidden.Span.Clear();
        dCell.Span.Clear();
        dRecurrent.Span.Clear();
        for (var sequence = 0; sequence < count; sequence++)
        {
            var dOutput = outputGradient.Slice(sequence * shape.Outputs, shape.Outputs);
            var state = LastState(sequence);
            TensorPrimitives.Add(HeadRow(dHead, shape.Hidden), dOutput, HeadRow(dHead, shape.Hidden));
            for (var unit = 0; unit < shape.Hidden; unit++)
            {
                TensorPrimitives.MultiplyAdd(dOutput, state[unit], HeadRow(dHead, unit), HeadRow(dHead, unit));
                dHidden.Span[(sequence * hiddenWidth) + unit] = TensorPrimitives.Dot(dOutput, HeadRow(head, unit));
            }
        }

        var faded = Faded * Remaining();
        for (var end = shape.Steps; end > 0 && !(Remaining() < faded); end -= Stride)
        {
            var first = Math.Max(0, end - Stride);
            for (var step = end - 1; step >= first; step--)
            {
                var dStep = dGates.Span[((step - first) * count * gateWidth)..];
                Retreat(step, dStep);
                Matrix.Multiply<T>(new(dStep, count, shape.Gates, gateWidth), backward.Span, dHidden.Span, hiddenWidth);
            }
            var fed = new Strided(sources.Span[(first * count * sourceWidth)..], (end - first) * count, shape.Sources, sourceWidth);
            Matrix.Multiply<T>(fed.Transposed, dGates.Span, dRecurrent.Span, gateWidth, add: true);
            Operations += 2L * fed.Rows * shape.Gates * (shape.Sources + shape.Hidden);
        }
        for (var source = 0; source < shape.Sources; source++)
            dRecurrent.Span.Slice(source * gateWidth, shape.Gates).CopyTo(weightGradient[(source * shape.Gates)..]);
    }

    /// <summary>One pass serves all four gates, since sigmoid(x) = ½ + ½ tanh(x / 2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Activate(Span<float> values)
    {
        fixed (
            float* source = sums.Span,
                target = values,
                slopes = slope.Span
        )
        {
            for (nint at = 0, width = gateWidth; at < values.Length;)
            {
                for (nint gate = 0; gate < width; gate += T.Count, at += T.Count)
                {
                    var scale = T.Load(slopes + gate);
                    T.MultiplyAdd(Lanes.Tanh(scale * T.Load(source + at)), scale, T.All(1) - scale).Store(target + at);
                }
            }
        }
    }

    /// <summary>c′ = f c + i g, and h′ = o tanh c′.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(int step)
    {
        nint hidden = shape.Hidden,
            width = hiddenWidth;
        fixed (
            float* allGates = GatesAt(step),
                before = CellsAt(step),
                after = CellsAt(step + 1),
                states = SourcesAt(step + 1)
        )
        {
            for (var sequence = 0; sequence < count; sequence++)
            {
                float* gate = allGates + (sequence * gateWidth),
                    state = states + (sequence * sourceWidth);
                for (nint at = sequence * width, end = at + width; at < end; at += T.Count, gate += T.Count, state += T.Count)
                {
                    var cell = T.MultiplyAdd(T.Load(gate + hidden), T.Load(before + at), T.Load(gate) * T.Load(gate + (2 * hidden)));
                    cell.Store(after + at);
                    (T.Load(gate + (3 * hidden)) * Lanes.Tanh(cell)).Store(state);
                }
            }
        }
    }

    /// <summary>The reverse of <see cref="Advance"/> and <see cref="Activate"/>. It goes downward, so that overruns are overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Retreat(int step, Span<float> dStep)
    {
        nint hidden = shape.Hidden,
            width = hiddenWidth;
        var one = T.All(1);
        fixed (
            float* allGates = GatesAt(step),
                before = CellsAt(step),
                after = CellsAt(step + 1),
                dStates = dHidden.Span,
                dCells = dCell.Span,
                allDGates = dStep
        )
        {
            for (var sequence = count - 1; sequence >= 0; sequence--)
            {
                for (var unit = width - T.Count; unit >= 0; unit -= T.Count)
                {
                    var at = (sequence * width) + unit;
                    float* gate = allGates + (sequence * gateWidth) + unit,
                        dGate = allDGates + (sequence * gateWidth) + unit;
                    T squashed = Lanes.Tanh(T.Load(after + at)),
                        dh = T.Load(dStates + at);
                    T i = T.Load(gate),
                        f = T.Load(gate + hidden),
                        g = T.Load(gate + (2 * hidden)),
                        o = T.Load(gate + (3 * hidden));
                    var dc = T.MultiplyAdd(dh * o, one - (squashed * squashed), T.Load(dCells + at));
                    (dc * f).Store(dCells + at);
                    (dc * i * g * (one - i)).Store(dGate);
                    (dc * f * T.Load(before + at) * (one - f)).Store(dGate + hidden);
                    (dc * i * (one - (g * g))).Store(dGate + (2 * hidden));
                    (dh * o * squashed * (one - o)).Store(dGate + (3 * hidden));
                }
            }
        }
    }

    /// <summary>The size of the gradient that is still on its way back.</summary>
    private float Remaining() => TensorPrimitives.SumOfMagnitudes(dHidden.Span) + TensorPrimitives.SumOfMagnitudes(dCell.Span);

    private Span<float> SourcesAt(int step) => sources.Span.Slice(step % slots * count * sourceWidth, count * sourceWidth);

    private Span<float> CellsAt(int step) => cells.Span.Slice(step % slots * count * hiddenWidth, count * hiddenWidth);

    private Span<float> GatesAt(int step) => gates.Span.Slice(step % (slots - 1) * count * gateWidth, count * gateWidth);

    private Span<float> LastState(int sequence) => SourcesAt(shape.Steps).Slice(sequence * sourceWidth, shape.Hidden);

    private Span<float> HeadRow(Span<float> matrix, int row) => matrix.Slice(row * shape.Outputs, shape.Outputs);
}
