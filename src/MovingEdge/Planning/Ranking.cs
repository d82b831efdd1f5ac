namespace MovingEdge.Planning;

/// <summary>Some sites at each lead, from the most valuable down. A lead is sorted when it is first read, by whichever thread reads it.</summary>
internal sealed class Ranking(PlanningProblem problem)
{
    private readonly int sites = problem.SiteCount;
    private readonly Entry[] entries = new Entry[problem.Nodes];
    private readonly int[] counts = new int[problem.Length];
    private readonly bool[] isSorted = new bool[problem.Length];
    private readonly Lock gate = new();

    public void Clear(int lead) => (counts[lead], isSorted[lead]) = (0, false);

    public void Add(int lead, int site, double value) => entries[(lead * sites) + counts[lead]++] = new(value, site);

    public ReadOnlySpan<Entry> At(int lead)
    {
        if (!Volatile.Read(ref isSorted[lead]))
            Sort(lead);
        return entries.AsSpan(lead * sites, counts[lead]);
    }

    private void Sort(int lead)
    {
        lock (gate)
        {
            if (!isSorted[lead])
                entries.AsSpan(lead * sites, counts[lead]).Sort();
            Volatile.Write(ref isSorted[lead], true);
        }
    }

    public readonly record struct Entry(double Value, int Site) : IComparable<Entry>
    {
        public int CompareTo(Entry other) =>
            Value > other.Value ? -1
            : Value < other.Value ? 1
            : Site - other.Site;
    }
}
