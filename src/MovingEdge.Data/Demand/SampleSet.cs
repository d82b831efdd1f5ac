using System.Runtime.InteropServices;

namespace MovingEdge.Data.Demand;

/// <summary>A value at a time, in milliseconds since 1970. <paramref name="Row"/> leads back to its file and line.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Sample(long Time, double Value, int Row);

/// <summary>Each site's samples, in any order. They are held in small blocks, so that growing copies nothing.</summary>
internal sealed class SampleSet(int sites)
{
    private const int Block = 256;

    private readonly List<Sample[]>?[] blocks = new List<Sample[]>?[sites];
    private readonly int[] counts = new int[sites];
    private readonly bool[] mentioned = new bool[sites];
    private readonly List<(string Path, string LineName, int FirstRow)> files = [];
    private long total;
    private int nextRow;

    /// <summary>The earliest and latest times in the files, whether or not they had a value.</summary>
    public Sample First { get; private set; } = new(long.MaxValue, 0, 0);

    public Sample Last { get; private set; } = new(long.MinValue, 0, 0);

    public bool IsEmpty => total == 0;

    public void BeginFile(Table table) => files.Add((table.Path, table.LineName, nextRow));

    /// <summary>The row number for a line of the current file.</summary>
    public int RowAt(int line) => (nextRow = files[^1].FirstRow + line + 1) - 1;

    public string Place(Sample sample)
    {
        var (path, lineName, first) = files.FindLast(file => file.FirstRow <= sample.Row);
        return $"{path}, {lineName} {sample.Row - first}";
    }

    /// <summary>Whether a column or a row named the site, with or without a value.</summary>
    public bool Mentions(int site) => mentioned[site];

    public void Add(int site, Sample sample)
    {
        mentioned[site] = true;
        if (sample.Time < First.Time)
            First = sample;
        if (sample.Time > Last.Time)
            Last = sample;
        if (double.IsNaN(sample.Value))
            return;
        if (++total > Limits.HistoryValues)
            throw new BadInputException(
                $"{Place(sample)}: the demand has more than the limit of {Wording.Number(Limits.HistoryValues)} values. Use a shorter history."
            );

        var (own, at) = (blocks[site] ??= [], counts[site]++ % Block);
        if (at == 0)
            own.Add(new Sample[Block]);
        own[^1][at] = sample;
    }

    /// <summary>A site's samples by time, and then in the order read. The span is valid until the buffer is used again.</summary>
    public Span<Sample> Sorted(int site, ref Sample[] buffer)
    {
        if (buffer.Length < counts[site] + Block)
            buffer = new Sample[counts[site] + Block];
        foreach (var (index, block) in (blocks[site] ?? []).Index())
            block.CopyTo(buffer, index * Block);
        var samples = buffer.AsSpan(0, counts[site]);
        for (var i = 1; i < samples.Length; i++)
        {
            if (samples[i].Time < samples[i - 1].Time)
            {
                samples.Sort((a, b) => (a.Time, a.Row).CompareTo((b.Time, b.Row)));
                break;
            }
        }
        return samples;
    }
}
