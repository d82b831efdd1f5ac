using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace MovingEdge.Service.Http;

/// <summary>What the OpenAPI document cannot tell from the routes: the keys, and that every error is problem details.</summary>
internal static class ApiDocument
{
    private const string Key = "key";

    public static void Configure(OpenApiOptions options) =>
        options
            .AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info.Title = "MovingEdge";
                    document.AddComponent(Key, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });

                    // The empty requirement is for a service on loopback, which may have no keys.
                    document.Security = [new() { [new(Key, document)] = [] }, []];
                    return Task.CompletedTask;
                }
            )
            .AddOperationTransformer(
                async (operation, context, cancellation) =>
                {
                    var problem = await context.GetOrCreateSchemaAsync(typeof(ProblemDetails), null, cancellation);
                    operation.Responses!["default"] = new OpenApiResponse
                    {
                        Description = "What went wrong, and the remedy",
                        Content = new Dictionary<string, OpenApiMediaType> { ["application/problem+json"] = new() { Schema = problem } },
                    };
                }
            );
}
