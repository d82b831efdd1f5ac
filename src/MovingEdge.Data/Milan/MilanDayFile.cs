using System.Buffers.Text;
using System.Runtime.InteropServices;

namespace MovingEdge.Data.Milan;

/// <summary>
/// Streams one raw Telecom Italia file, summing internet activity by cell and ten-minute step. The sums go to a scratch file, so that
/// memory does not grow with the input while it is still open which cells are the busiest.
/// </summary>
internal sealed class MilanDayFile(string path, int[] cellOfSquare, int cells) : IDisposable
{
    public const long StepMilliseconds = 600_000;

    private const int MostStepsHeld = 300,
        LongestLine = 4_096;

    private readonly Dictionary<long, double[]> steps = [];
    private readonly FileStream scratch = new(
        Path.GetTempFileName(),
        FileMode.Open,
        FileAccess.ReadWrite,
        FileShare.None,
        1,
        FileOptions.DeleteOnClose
    );
    private long line;

    /// <summary>Each cell's total, or NaN if it never appeared.</summary>
    public double[] Totals { get; } = DemandHistory.Gap(cells);

    public void Read(CancellationToken cancellation)
    {
        using var stream = InputFile.Open(path);
        var (buffer, held) = (new byte[1 << 20], 0);
        for (int count; (count = stream.Read(buffer, held, buffer.Length - held)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<byte> rest = buffer.AsSpan(0, held + count);
            for (int end; (end = rest.IndexOf((byte)'\n')) >= 0; rest = rest[(end + 1)..])
                Add(rest[..end]);
            if ((held = rest.Length) > LongestLine)
                throw new BadInputException(
                    $"{path}, line {line + 1}: the line is longer than the limit of {LongestLine} bytes. Use the day files as they were published."
                );
            rest.CopyTo(buffer);
        }
        Add(buffer.AsSpan(0, held));
        Spill();
    }

    /// <summary>Each step's sums for all cells. A step may come more than once, and the array is reused.</summary>
    public IEnumerable<(long Step, double[] Sums)> Sums()
    {
        var (step, sums) = (new long[1], new double[cells]);
        for (scratch.Position = 0; scratch.Position < scratch.Length;)
        {
            scratch.ReadExactly(MemoryMarshal.AsBytes(step.AsSpan()));
            scratch.ReadExactly(MemoryMarshal.AsBytes(sums.AsSpan()));
            yield return (step[0], sums);
        }
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>A sum in which NaN stands for "nothing yet".</summary>
    public static double Plus(double sum, double value) =>
        double.IsNaN(sum) ? value
        : double.IsNaN(value) ? sum
        : sum + value;

    /// <summary>A line is square, epoch milliseconds, country, SMS in and out, calls in and out, and internet.</summary>
    private void Add(ReadOnlySpan<byte> text)
    {
        text = (++line == 1 && text.StartsWith("\uFEFF"u8) ? text[3..] : text).TrimEnd((byte)'\r');
        if (text.IsEmpty || (line == 1 && char.IsAsciiLetter((char)text[0])))
            return;
        if (
            !Utf8Parser.TryParse(text, out int square, out var used)
            || square < 1
            || square >= cellOfSquare.Length
            || !text[used..].StartsWith((byte)'\t')
        )
            throw Bad(1, text, "a square from 1 to 10000, and then a tab");
        if (!Utf8Parser.TryParse(text[(used + 1)..], out long time, out _) || time is < 1_000_000_000_000 or > 2_000_000_000_000)
            throw Bad(2, text[(used + 1)..], "milliseconds since 1970");

        var tabs = text.Count((byte)'\t');
        var internet = text[(text.LastIndexOf((byte)'\t') + 1)..];
        if (tabs is > 7 or < 2)
            throw Bad(tabs + 1, internet, "8 fields");
        if (tabs < 7 || internet.IsEmpty || cellOfSquare[square] < 0)
            return;
        if (!Utf8Parser.TryParse(internet, out double value, out used) || used != internet.Length || value is not (>= 0 and <= 1e12))
            throw Bad(8, internet, "internet activity of zero or more");

        if (!steps.TryGetValue(time / StepMilliseconds, out var sums))
        {
            if (steps.Count == MostStepsHeld)
                Spill();
            sums = steps[time / StepMilliseconds] = DemandHistory.Gap(cells);
        }
        sums[cellOfSquare[square]] = Plus(sums[cellOfSquare[square]], value);
    }

    private BadInputException Bad(int column, ReadOnlySpan<byte> text, string expected) =>
        new(
            $"{path}, line {line}, column {column}: found {Findings.Quote(System.Text.Encoding.UTF8.GetString(text).Split('\t')[0])}, expected {expected}. Use the day files as they were published."
        );

    private void Spill()
    {
        foreach (var (step, sums) in steps)
        {
            scratch.Write(MemoryMarshal.AsBytes([step]));
            scratch.Write(MemoryMarshal.AsBytes(sums.AsSpan()));
            for (var cell = 0; cell < cells; cell++)
                Totals[cell] = Plus(Totals[cell], sums[cell]);
        }
        steps.Clear();
        if (scratch.Length > 4L << 30)
            throw new BadInputException(
                $"{path}, line {line}: the times are scattered over too long a period. Use the day files as they were published."
            );
    }
}
