using System.Numerics.Tensors;

namespace MovingEdge.Neural;

/// <summary>One training example: inputs [step][input] and the outputs to learn.</summary>
internal readonly record struct Sequence(ReadOnlyMemory<float> Inputs, ReadOnlyMemory<float> Targets);

/// <summary>
/// The mean squared error of a batch, and its gradient. Blocks are fixed and summed in order, so the result is the same
/// on any number of threads.
/// </summary>
internal sealed class LstmTrainer(LstmShape shape, ILstmWeights model, int batchSize, int threads, VectorWidth? width = null)
{
    private readonly float[] weights = new float[shape.Weights];
    private readonly float[][] blockGradients = [.. Enumerable.Range(0, Blocks(batchSize)).Select(_ => new float[shape.Weights])];
    private readonly double[] blockErrors = new double[Blocks(batchSize)];
    private readonly Worker[] workers =
    [
        .. Enumerable.Range(0, Math.Min(threads, Blocks(batchSize))).Select(_ => new Worker(shape, width)),
    ];

    public float[] Gradient { get; } = new float[model.Parameters.Length];

    public long Operations => workers.Sum(worker => worker.Kernel.Operations);

    /// <summary>One shuffled pass over the sequences. Returns how many batches updated the weights.</summary>
    public int Epoch(Sequence[] sequences, Adam optimiser, Random random, Action<double>? progress = null)
    {
        random.Shuffle(sequences);
        var updates = 0;
        for (var first = 0; first < sequences.Length; first += batchSize)
        {
            progress?.Invoke((double)first / sequences.Length);
            var loss = Loss(sequences.AsMemory(first, Math.Min(batchSize, sequences.Length - first)), random);
            updates += optimiser.Update(loss, Gradient) ? 1 : 0;
        }
        return updates;
    }

    /// <summary>Draws weights, returns the batch's loss under them, and leaves its gradient in <see cref="Gradient"/>.</summary>
    public double Loss(ReadOnlyMemory<Sequence> batch, Random random)
    {
        model.Draw(random, weights);
        var (blocks, scale, taken) = (Blocks(batch.Length), 1f / (batch.Length * shape.Outputs), -1);
        Parallel.ForEach(
            workers,
            worker =>
            {
                worker.Kernel.Load(weights);
                for (int block; (block = Interlocked.Increment(ref taken)) < blocks;)
                {
                    var rest = batch.Span[(block * LstmKernel.Block)..];
                    blockErrors[block] = worker.Run(rest[..Math.Min(LstmKernel.Block, rest.Length)], scale, blockGradients[block]);
                }
            }
        );
        for (var block = 1; block < blocks; block++)
            TensorPrimitives.Add(blockGradients[0], blockGradients[block], blockGradients[0]);
        return (blockErrors.Take(blocks).Sum() * scale) + model.Backward(blockGradients[0], Gradient);
    }

    private static int Blocks(int sequences) => (sequences + LstmKernel.Block - 1) / LstmKernel.Block;

    private sealed class Worker(LstmShape shape, VectorWidth? width)
    {
        private readonly float[] inputs = new float[LstmKernel.Block * shape.Steps * shape.Inputs],
            outputs = new float[LstmKernel.Block * shape.Outputs];

        public LstmKernel Kernel { get; } = LstmKernel.Create(shape, training: true, width);

        public double Run(ReadOnlySpan<Sequence> block, float scale, Span<float> gradient)
        {
            for (var i = 0; i < block.Length; i++)
                block[i].Inputs.Span.CopyTo(inputs.AsSpan(i * shape.Steps * shape.Inputs));
            var errors = outputs.AsSpan(0, block.Length * shape.Outputs);
            Kernel.Forward(inputs, errors);
            for (var i = 0; i < block.Length; i++)
            {
                var error = errors.Slice(i * shape.Outputs, shape.Outputs);
                TensorPrimitives.Subtract(error, block[i].Targets.Span, error);
            }
            var squares = TensorPrimitives.SumOfSquares(errors);
            TensorPrimitives.Multiply(errors, 2 * scale, errors);
            Kernel.Backward(errors, gradient);
            return squares;
        }
    }
}
