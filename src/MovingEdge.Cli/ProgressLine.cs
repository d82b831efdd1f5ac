namespace MovingEdge.Cli;

/// <summary>Shows how far a task is and how long is left: on one live line in a terminal, and every ten seconds in a log.</summary>
internal sealed class ProgressLine(Terminal terminal, TimeProvider clock) : IProgress<WorkDone>
{
    private readonly Lock gate = new();
    private (string Task, long Started, TimeSpan Next) current = ("", 0, default);

    public void Report(WorkDone value)
    {
        lock (gate)
        {
            if (value.Task != current.Task)
                current = (value.Task, clock.GetTimestamp(), TimeSpan.FromSeconds(1));
            var elapsed = clock.GetElapsedTime(current.Started);
            if (value.Fraction >= 1)
            {
                current.Task = "";
                if (terminal.ShowsLiveProgress)
                    terminal.Status("");
            }
            else if (elapsed >= current.Next && value.Fraction > 0)
            {
                var left = Duration.FromSeconds(Math.Ceiling(elapsed.TotalSeconds * (1 - value.Fraction) / value.Fraction));
                terminal.Status($"{value.Task}: {Wording.Percent(value.Fraction)}, about {Wording.Span(left)} left");
                current.Next = elapsed + TimeSpan.FromSeconds(terminal.ShowsLiveProgress ? 0.2 : 10);
            }
        }
    }
}
