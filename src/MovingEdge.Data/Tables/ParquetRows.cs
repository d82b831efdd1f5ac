using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace MovingEdge.Data.Tables;

/// <summary>A Parquet file's flat columns, with their names as the first row.</summary>
internal static class ParquetRows
{
    private const long MostCellsInGroup = 60_000_000;

    public static Rows Open(string path) => new TypedRows(path, "row", Read(path));

    private static IEnumerable<(int, object?[])> Read(string path)
    {
        using var file = InputFile.OpenRaw(path);
        var reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
        DataField[] fields = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        BoundedStream.CheckSize(path, file.Length, reader.Metadata?.RowGroups.Sum(group => group.TotalByteSize) ?? 0);
        yield return (0, [.. fields.Select(field => field.Name.StartsWith("__index_level_", StringComparison.Ordinal) ? "" : field.Name)]);

        var line = 0;
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            if (group.RowCount > MostCellsInGroup / Math.Max(1, fields.Length))
                throw new BadInputException(
                    $"{path}: a row group has more than the limit of {Wording.Number(MostCellsInGroup)} cells. Write it with smaller row groups."
                );
            Array[] columns = [.. fields.Select(field => Column(group, field))];
            for (var row = 0; row < group.RowCount && columns.Length > 0; row++)
                yield return (++line, [.. fields.Select((field, column) => Zoned(field, columns[column].GetValue(row)))]);
        }
    }

    /// <summary>Parquet says whether a timestamp is an instant or a local time.</summary>
    private static object? Zoned(DataField field, object? cell) =>
        cell is DateTime time
            ? DateTime.SpecifyKind(
                time,
                field.SchemaElement?.LogicalType is { TIMESTAMP.IsAdjustedToUTC: false } or { DATE: not null }
                    ? DateTimeKind.Unspecified
                    : DateTimeKind.Utc
            )
            : cell;

    private static Array Column(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            var texts = new string?[group.RowCount];
            group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
            return texts;
        }
        return field.ClrType.IsValueType && !field.ClrType.IsGenericType
            ? (Array)
                typeof(ParquetRows)
                    .GetMethod(nameof(Values), BindingFlags.NonPublic | BindingFlags.Static)!
                    .MakeGenericMethod(field.ClrType)
                    .Invoke(null, BindingFlags.DoNotWrapExceptions, null, [group, field], null)!
            : Enumerable.Repeat("(binary)", (int)group.RowCount).ToArray();
    }

    private static Array Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        Array values = field.IsNullable ? new T?[group.RowCount] : new T[group.RowCount];
        (
            values is T?[] optional
                ? group.ReadAsync(field, optional.AsMemory()).AsTask()
                : group.ReadAsync(field, ((T[])values).AsMemory()).AsTask()
        )
            .GetAwaiter()
            .GetResult();
        return values;
    }
}
