namespace MovingEdge.Model;

/// <summary>Demand that is known in advance, such as a match: usual demand × <see cref="Multiply"/> + <see cref="Add"/>.</summary>
/// <param name="Site">The site's id.</param>
/// <param name="From">Inclusive.</param>
/// <param name="Until">Exclusive.</param>
public sealed record KnownEvent(string Site, Instant From, Instant Until)
{
    /// <summary>Demand added in each step.</summary>
    public double Add { get; init; }

    /// <summary>The factor on usual demand.</summary>
    public double Multiply { get; init; } = 1;

    /// <summary>Every step that it touches, the end exclusive.</summary>
    internal (Step First, Step End) Steps(Timeline timeline) => (timeline.StepAt(From), timeline.FirstStepFrom(Until));
}
