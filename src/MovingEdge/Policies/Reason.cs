namespace MovingEdge.Policies;

/// <summary>Why an order was given, from the plan's own numbers.</summary>
/// <param name="Text">For a dispatcher to read.</param>
public sealed record Reason(string Text)
{
    /// <summary>The overload that the unit meets at its next stop, as likely as it would be without the unit.</summary>
    public SiteRisk? Meets { get; init; }

    /// <summary>The site that the best other order would name: where the unit would go or stay instead.</summary>
    public string? Alternative { get; init; }

    /// <summary>What the plan gains over that alternative, discounted over the horizon.</summary>
    public double? Gain { get; init; }
}

/// <summary>The answer to "why not send this unit there?".</summary>
/// <param name="Text">For a dispatcher to read.</param>
/// <param name="Cost">How much less the best such plan gains, or null if a rule forbids it.</param>
public sealed record WhatIf(string Text, double? Cost);
