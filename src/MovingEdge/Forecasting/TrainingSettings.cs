namespace MovingEdge.Forecasting;

/// <summary>How the paper's networks are trained. The defaults were chosen on data before the test period.</summary>
public sealed record TrainingSettings
{
    /// <summary>Fixes every random choice.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Passes over the training data. The paper makes 400.</summary>
    public int Epochs { get; init; } = 20;

    /// <summary>Adam's step size for the two LSTMs. The paper has 5e-4 for the Bayesian one and 1e-3 for the plain one.</summary>
    public double LearningRate { get; init; } = 3e-3;

    /// <summary>The LSTM's hidden units.</summary>
    public int Hidden { get; init; } = 50;

    /// <summary>Sequences in a batch.</summary>
    public int BatchSize { get; init; } = 128;

    /// <summary>The standard deviation of each weight's Gaussian prior.</summary>
    public double PriorStd { get; init; } = 1;

    /// <summary>The loss is the mean squared error plus this weight × KL / the number of training sequences.</summary>
    public double KlWeight { get; init; } = 0.1;

    /// <summary>Draws of the weights that make one Bayesian forecast.</summary>
    public int Samples { get; init; } = 30;

    /// <summary>The plain LSTM's step size, where it differs from the Bayesian one's.</summary>
    internal double? PlainLearningRate { get; init; }

    internal int Threads { get; init; } = Environment.ProcessorCount;

    internal IEnumerable<(string Key, string Text)> Problems() =>
        from rule in new (string Key, double Value, double Least, double Most)[]
        {
            ("epochs", Epochs, 1, 100_000),
            ("learning_rate", LearningRate, 1e-9, 1),
            ("hidden", Hidden, 1, 512),
            ("batch_size", BatchSize, 1, 4096),
            ("prior_std", PriorStd, 1e-6, 1e3),
            ("kl_weight", KlWeight, 0, 1e6),
            ("samples", Samples, 1, 1000),
        }
        where !(rule.Value >= rule.Least && rule.Value <= rule.Most)
        select ($"training.{rule.Key}", $"found {rule.Value}, expected {rule.Least} to {rule.Most}.");
}
