namespace MovingEdge.Planning;

/// <summary>The concave envelope of a site's gain in its number of units. It is the gain itself where each further unit adds less.</summary>
internal static class Envelope
{
    /// <summary>Its straight pieces, steepest first, for up to <paramref name="room"/> units beyond those <paramref name="present"/>.</summary>
    public static IEnumerable<(int Units, double Slope)> Of(PlanningProblem problem, int site, int lead, int present, int room)
    {
        for (var end = present + room; present < end;)
        {
            var piece = First(problem, site, lead, present, end - present);
            yield return piece;
            present += piece.Units;
        }
    }

    public static (int Units, double Slope) First(PlanningProblem problem, int site, int lead, int present, int room)
    {
        var (best, from) = ((Units: room, Slope: 0.0), problem.Gain(site, lead, present));
        var useful = problem.Weight(lead) == 0 ? 0 : Math.Min(room, problem.Gains.Ladder(site, lead).Length - 1 - present);
        for (var units = 1; units <= useful; units++)
        {
            if ((problem.Gain(site, lead, present + units) - from) / units is var slope && slope > 0 && slope >= best.Slope)
                best = (units, slope);
        }
        return best;
    }
}
