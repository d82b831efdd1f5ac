using System.Collections.Concurrent;

namespace MovingEdge.Forecasting;

/// <summary>The probability levels at which a distribution is held, and the weight that each stands for.</summary>
internal sealed class LevelGrid
{
    // Dense in the upper tail, where the penalty is.
    private static readonly double[] Standard =
    [
        0.005,
        0.025,
        0.05,
        0.1,
        0.15,
        0.2,
        0.25,
        0.3,
        0.35,
        0.4,
        0.45,
        0.5,
        0.55,
        0.6,
        0.65,
        0.7,
        0.75,
        0.8,
        0.84,
        0.87,
        0.9,
        0.925,
        0.95,
        0.965,
        0.975,
        0.985,
        0.99,
        0.995,
        0.998,
        0.9995,
    ];

    private static readonly ConcurrentDictionary<int, LevelGrid> SampleGrids = [];

    private LevelGrid(double[] levels, bool isContinuous)
    {
        (Levels, IsContinuous) = (levels, isContinuous);
        double Edge(int i) =>
            i == 0 ? 0
            : i == levels.Length ? 1
            : (levels[i - 1] + levels[i]) / 2;
        Weights = [.. levels.Select((_, i) => Edge(i + 1) - Edge(i))];
    }

    public double[] Levels { get; }

    public double[] Weights { get; }

    /// <summary>Whether the values are quantiles of a continuous distribution, as against samples.</summary>
    public bool IsContinuous { get; }

    public static LevelGrid OfSamples(int count) =>
        SampleGrids.GetOrAdd(count, n => new([.. Enumerable.Range(0, n).Select(i => (i + 0.5) / n)], isContinuous: false));

    public static LevelGrid Including(params IEnumerable<double> levels) =>
        new([.. Standard.Concat(levels).DistinctBy(level => Math.Round(level, 12)).Order()], isContinuous: true);

    public int IndexOf(double level) => Array.FindIndex(Levels, candidate => Math.Abs(candidate - level) < 1e-11);
}
