namespace MovingEdge.Model;

/// <summary>Input that cannot be used. Each problem names its place and a remedy, in words fit to show a user.</summary>
public class BadInputException : Exception
{
    /// <summary>Reports one or more problems together.</summary>
    public BadInputException(params IReadOnlyList<string> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    /// <summary>The problems, one a line of <see cref="Exception.Message"/>.</summary>
    public IReadOnlyList<string> Problems { get; }
}
