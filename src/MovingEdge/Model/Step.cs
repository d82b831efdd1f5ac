namespace MovingEdge.Model;

/// <summary>One of the equal steps of a <see cref="Timeline"/>.</summary>
/// <param name="Index">Steps since the timeline's origin; negative before it.</param>
public readonly record struct Step(int Index) : IComparable<Step>
{
    /// <summary>A later step.</summary>
    public static Step operator +(Step step, int steps) => new(step.Index + steps);

    /// <summary>An earlier step.</summary>
    public static Step operator -(Step step, int steps) => new(step.Index - steps);

    /// <summary>The number of steps from <paramref name="earlier"/> to <paramref name="later"/>.</summary>
    public static int operator -(Step later, Step earlier) => later.Index - earlier.Index;

    /// <summary>Whether the left step is earlier.</summary>
    public static bool operator <(Step left, Step right) => left.Index < right.Index;

    /// <summary>Whether the left step is later.</summary>
    public static bool operator >(Step left, Step right) => left.Index > right.Index;

    /// <summary>Whether the left step is no later.</summary>
    public static bool operator <=(Step left, Step right) => left.Index <= right.Index;

    /// <summary>Whether the left step is no earlier.</summary>
    public static bool operator >=(Step left, Step right) => left.Index >= right.Index;

    /// <inheritdoc/>
    public int CompareTo(Step other) => Index.CompareTo(other.Index);

    internal static Step Min(Step a, Step b) => a < b ? a : b;

    internal static Step Max(Step a, Step b) => a > b ? a : b;

    /// <summary>The steps from this one up to, and without, <paramref name="end"/>.</summary>
    internal IEnumerable<Step> Until(Step end) => Enumerable.Range(Index, Math.Max(0, end - this)).Select(index => new Step(index));
}
