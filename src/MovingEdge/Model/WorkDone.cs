namespace MovingEdge.Model;

/// <summary>How far a long task has come.</summary>
/// <param name="Task">What is being done, in words for a user.</param>
/// <param name="Fraction">From 0 to 1.</param>
public readonly record struct WorkDone(string Task, double Fraction);
